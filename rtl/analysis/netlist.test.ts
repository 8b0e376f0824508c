import { expect, it } from 'vitest';
import { runVectors } from '../../testing/icarus.ts';
import { randomCircuit, randomVectors } from '../../testing/random-circuit.ts';
import { concat, defineModule, Interpreter, mux, netlistOf } from '../index.ts';
import type { Builder, Module, Net, Ram, Rom, Wire } from '../index.ts';

/** A user's pass that changes nothing: the design again, from its nets and the public builder. */
function rebuilt(top: Module): Module {
  const nets = netlistOf(top);
  const shapes = Object.fromEntries(top.inputs.map(({ name, width }) => [name, width]));
  return defineModule('copy', shapes, (m, inputs) => {
    const wires = new Map<Net, Wire>();
    const memories = new Map<object, Ram | Rom>();
    const argsOf = (net: Net) => net.args.map((arg) => wires.get(arg)!) as [Wire, Wire, Wire];
    const atEdge: (() => void)[] = [];
    const outputs: Record<string, Wire> = {};

    function memoryOf({ memory }: Extract<Net, { memory: object }>): Ram | Rom {
      const { width, depth, contents } = memory;
      if (!memories.has(memory)) {
        const made = contents ? m.rom('rom', width, contents) : m.memory('ram', { width, depth });
        memories.set(memory, made);
      }
      return memories.get(memory)!;
    }

    for (const net of nets) {
      const [a, b, c] = argsOf(net);
      if (net.op === 'input') wires.set(net, inputs[net.name]!);
      else if (net.op === 'output') outputs[net.name] = a;
      else if (net.op === 'read') wires.set(net, memoryOf(net).read(a));
      else if (net.op === 'write') {
        const memory = memoryOf(net);
        if ('write' in memory) memory.write(a, b, c);
      } else if (net.op === 'register') {
        const register = m.register('r', net.width, { reset: net.reset });
        wires.set(net, register);
        atEdge.push(() => register.assign(argsOf(net)[0]));
      } else if (net.op === 'readSync') {
        const word = m.wire('word', net.width);
        wires.set(net, word);
        atEdge.push(() => word.assign(memoryOf(net).readSync(argsOf(net)[0], argsOf(net)[1])));
      } else wires.set(net, logic(m, net, argsOf(net)).asUnsigned());
    }
    for (const connect of atEdge) connect();
    return outputs;
  });
}

function logic(m: Builder, net: Net, args: [Wire, Wire, Wire]): Wire {
  const [a, b, c] = args;
  switch (net.op) {
    case 'constant':
      return m.constant(net.value, net.width);
    case 'slice':
      return a.slice(net.low + net.width - 1, net.low);
    case 'not':
    case 'all':
    case 'any':
    case 'parity':
      return a[net.op]();
    case 'and':
    case 'or':
    case 'xor':
    case 'mul':
    case 'eq':
    case 'lt':
    case 'shl':
    case 'shr':
      return a[net.op](b);
    case 'add':
    case 'sub':
      return a[`${net.op}Wrap`](b);
    case 'mulSigned':
      return a.asSigned().mul(b.asSigned());
    case 'ltSigned':
      return a.asSigned().lt(b.asSigned());
    case 'shrSigned':
      return a.asSigned().shr(b);
    case 'signExtend':
      return a.asSigned().extend(net.width);
    case 'mux':
      return mux(a, b, c);
    case 'concat':
      return concat(...args);
    default:
      return a;
  }
}

it.each([0, 1, 2, 3, 4])('holds all that is needed to build random circuit %i again', (seed) => {
  const top = randomCircuit(seed);
  const vectors = randomVectors(top, seed, 30);
  expect(runVectors(new Interpreter(rebuilt(top)), vectors)).toEqual(
    runVectors(new Interpreter(top), vectors),
  );
});

it('names inner parts by their paths, lists readers, and cannot be changed', () => {
  const inner = defineModule('inner', { x: 2 }, (m, { x }) => {
    m.assert(x.any(), 'x is not 0');
    return { y: m.delay('held', x.xor(x), { reset: 1 }) };
  });
  const top = defineModule('top', { x: 2, unused: 1 }, (m, { x }) =>
    m.instance('core', inner, { x }),
  );
  const nets = netlistOf(top);
  const named = (name: string) => nets.find((net) => net.name === name)!;
  expect(
    named('x')
      .readers.map(({ op }) => op)
      .sort(),
  ).toEqual(['any', 'xor']);
  expect(named('unused').readers).toEqual([]);
  expect(named('y').args[0]).toBe(named('core.held'));
  expect(named('core.held')).toMatchObject({ op: 'register', width: 2, reset: 1n });
  expect(nets.find(({ op }) => op === 'assert')).toMatchObject({ message: 'x is not 0' });
  const parts = nets.flatMap((net) => [net, net.args, net.readers]);
  expect([nets, ...parts].every(Object.isFrozen)).toBe(true);
});
