import { describe, expect, it } from 'vitest';
import { runVectors } from '../../testing/icarus.ts';
import { randomCircuit, randomVectors, smallRandomCircuit } from '../../testing/random-circuit.ts';
import { yosys } from '../../testing/yosys.ts';
import { concat, defineModule, flatten, Interpreter, lowerToGates, mux } from '../index.ts';
import { optimize, propagateConstants, removeDeadLogic, shareSubexpressions } from '../index.ts';
import { toVerilog, type Module } from '../index.ts';

const passes: Record<string, (top: Module) => Module> = {
  propagateConstants,
  shareSubexpressions,
  removeDeadLogic,
  optimize,
  gates: (top) => lowerToGates(top),
  nand: (top) => lowerToGates(top, 'nand'),
  aig: (top) => lowerToGates(top, 'aig'),
};

/** Has Yosys prove that each changed design equals its original, by induction over equally named state. */
function prove(groups: [original: Module, changed: Module[]][]) {
  const files: Record<string, string> = {};
  function read(design: Module, as: string): string {
    const file = `${Object.keys(files).length}.v`;
    // A synchronous read port's number changes if the port before it is dropped, so its register gets one name.
    files[file] = toVerilog(design)
      .replace(
        /output reg (\S+ )?(r\d_data)\n\);/g,
        'output $1$2); reg $1latched; assign $2 = latched;',
      )
      .replace(/r\d_data <=/g, 'latched <=')
      // equiv_make loses its way if outputs share nets, so each passes through two inverters.
      .replace(/^ {2}assign (\w+) = (.*);$/gm, 'assign $1 = ~(~($2));');
    // Only ports and state keep their names, since equally named wires would have to be equal.
    return `design -reset; read_verilog -noopt ${file}; hierarchy -top top; proc -norom -noopt
      setattr -mod -unset keep_hierarchy; flatten; memory_collect; memory_map
      rename -hide w:* t:$dff %x:+[Q] %d; setundef -undriven -zero; opt_clean; rename top ${as}; design -stash ${as}`;
  }
  const script = groups.flatMap(([original, changed]) => [
    read(original, 'gold'),
    ...changed.map(
      (design) => `${read(design, 'gate')}
        design -copy-from gold gold; design -copy-from gate gate
        equiv_make gold gate both; hierarchy -top both; opt_merge; equiv_induct -seq 2; equiv_status -assert`,
    ),
  ]);
  return yosys(script.join('\n'), files);
}

describe('Yosys', () => {
  it('proves that every pass keeps the behaviour of random circuits', async () => {
    const circuits = [2, 6].map(smallRandomCircuit);
    const changed = (top: Module) => Object.values(passes).map((pass) => pass(top));
    await expect(prove(circuits.map((top) => [top, changed(top)]))).resolves.toBeDefined();
  });

  it('refuses the proof when one gate is wrong', async () => {
    const top = smallRandomCircuit(2);
    const gates = lowerToGates(top);
    const wrong = gates.nodes.findLastIndex(
      ({ op }, id) => op === 'xor' && id < gates.outputs[0]!.node,
    );
    const broken = {
      ...gates,
      nodes: gates.nodes.with(wrong, { ...gates.nodes[wrong]!, op: 'or' }),
    };
    await expect(prove([[top, [broken]]])).rejects.toMatchObject({
      failure: { logTail: expect.stringContaining('unproven $equiv cells') as unknown },
    });
  });
});

it.each([0, 1, 2, 3, 4, 5])('simulates as before on wide random circuit %i', (seed) => {
  const top = randomCircuit(seed);
  const vectors = randomVectors(top, seed, 15);
  const expected = runVectors(new Interpreter(top), vectors);
  for (const changed of [optimize(top), optimize(flatten(top))]) {
    expect(runVectors(new Interpreter(changed), vectors)).toEqual(expected);
  }
});

const operators = ({ nodes }: Module) => nodes.map(({ op }) => op).filter((op) => op !== 'input');

it('folds constants through operators, ROMs, registers and instances', () => {
  const three = defineModule('three', { x: 4 }, (_, { x }) => ({ y: x.and(0).or(3) }));
  const top = defineModule('top', { x: 4 }, (m, { x }) => {
    const zero = m
      .rom('table', 4, [1, 1, 1, 0])
      .read(m.instance('three', three, { x }).y.truncate(2));
    return {
      y: mux(m.delay('low', zero).any(), x.not(), concat(x, zero).slice(7, 4).addWrap(zero)),
    };
  });
  expect(optimize(top)).toMatchObject({
    nodes: [{ op: 'input' }],
    registers: [],
    memories: [],
    instances: [],
  });
  expect(operators(propagateConstants(three))).toEqual(['constant']);
});

it('shares operators, in either order where that is allowed', () => {
  const top = defineModule('top', { a: 4, b: 4 }, (_, { a, b }) => ({
    p: a.and(b),
    q: b.and(a),
    r: a.subWrap(b),
    s: b.subWrap(a),
  }));
  expect(operators(shareSubexpressions(top))).toEqual(['and', 'sub', 'sub']);
});

it('drops state that only feeds itself, but not what a probe watches', () => {
  const top = defineModule('top', { x: 4 }, (m, { x }) => {
    const idle = m.register('idle', 4, { reset: 0 });
    idle.assign(idle.addWrap(x));
    m.probe('seen', m.delay('watched', x));
    return { y: m.delay('used', x) };
  });
  expect(removeDeadLogic(top)).toMatchObject({
    registers: [{ name: 'watched' }, { name: 'used' }],
    hasReset: true,
  });
});

it.each(['aig', 'nand'] as const)('leaves only one-bit and and not in the basis %s', (basis) => {
  const { nodes } = lowerToGates(flatten(smallRandomCircuit(2)), basis);
  const logic = nodes.filter(
    ({ op }) => !/input|register|read|constant|slice|concat|copy/.test(op),
  );
  expect(new Set(logic.map(({ op, width }) => `${op} ${width}`))).toEqual(
    new Set(['and 1', 'not 1']),
  );
  const readsBareAnd = nodes.some(
    ({ op, args }) => op !== 'not' && args.some((arg) => nodes[arg]!.op === 'and'),
  );
  expect(readsBareAnd).toBe(basis === 'aig');
});
