import { describe, expect, it } from 'vitest';
import { hasChecker } from '../../../testing/checkers.ts';
import { runInIcarus, runVectors, type Vector } from '../../../testing/icarus.ts';
import { machineFor, randomProgram } from '../../../testing/topopt.ts';
import { WordSimulator, type Literal, type Module } from '../../../rtl/index.ts';
import { executable } from '../isa/assemble.ts';
import { elementCount, memoryWords } from '../memory-map.ts';
import { runModel } from '../model/model.ts';
import type { Machine } from '../parameters.ts';
import { runOn, runOnRtl, type RtlRun } from './bench.ts';
import { processor } from './processor.ts';
import { CycleCounter } from './timing.ts';

interface Program {
  words: readonly number[];
  memory: BigInt64Array;
}

/** Runs a program on the RTL, and holds the outcome to the instruction-level and timing models. */
function checkedRun(top: Module, machine: Machine, { words, memory }: Program): RtlRun {
  const counter = new CycleCounter(machine, words);
  const expected = runModel(machine, words, memory, (address) => counter.visit(address));
  const run = runOnRtl(top, machine, words, memory, 2 * counter.cycles);
  expect(run.scalars).toEqual(expected.scalars);
  expect(run.memory.findIndex((word, at) => word !== expected.memory[at])).toBe(-1);
  expect(run.uart).toEqual(expected.uart);
  expect([run.cycles, run.timer]).toEqual([counter.cycles, counter.timer]);
  return run;
}

const narrow = { integer_bits: 3, fraction_bits: 7 };

const machines = [
  machineFor([4, 4, 4]),
  machineFor([6, 4, 6], { pes: 6, divider: 'shared', integer_bits: 7, fraction_bits: 56 }),
  machineFor([2, 6, 4], { pes: 12, divider: 'iterative', threads: 1 }),
  machineFor([6, 6, 6], { pes: 24, divider: 'shared', integer_bits: 11, fraction_bits: 20 }),
  machineFor([4, 8, 2], { pes: 6, threads: 1, ...narrow }),
  machineFor([2, 2, 2], { divider: 'iterative', ...narrow }),
  machineFor([8, 4, 4], { pes: 12, integer_bits: 31, fraction_bits: 9 }),
];

const division = executable(`
  pstart ndof
  ld.vec v0, u
  ld.vec v1, p
  estart
  div.vv v0, v0, v1
  div.vv v1, v1, v0
  eend
  st.vec v0, r
  st.vec v1, z
  pend
`);

describe.each(machines)(
  '$pes PEs, $threads threads, $divider, $fraction_bits fraction bits, on $grid',
  (machine) => {
    const top = processor(machine);

    it('divides every word of a vector as the model does', () => {
      checkedRun(top, machine, { ...randomProgram(machine, 0), words: division });
    });

    it('runs random programs as the models do, bit for bit and cycle for cycle', () => {
      for (let seed = 0; seed < 4; seed++) {
        checkedRun(top, machine, randomProgram(machine, 100 * machines.indexOf(machine) + seed));
      }
    });
  },
);

/** The loop of the state operator as the thesis lists it, with its chain of dependent X registers. */
const stateOperator = executable(`
  pstart single
  estart
  add.is s1, s0, 0.75
  add.is s2, s0, 0.25
  eend
  pend
  tstart run
  pstart nelemdof
  ld.dof v0, u
  ld.dof v1, r
  ld.elem x0, xphys
  estart
  mul.xx x1, x0, x0
  mul.xx x1, x1, x0
  mul.sx x1, s1, x1
  add.sx x1, s2, x1
  mul.xv v2, x1, v0
  mac.kv v2, v2
  add.vv v2, v2, v1
  eend
  st.dof v2, r
  st.fdof v0, r
  pend
  tend
`);

describe('the state operator', () => {
  it('takes at most 82 cycles an element with 8 PEs on 10×10×10', () => {
    const machine = machineFor([10, 10, 10], { divider: 'iterative' });
    const { memory } = randomProgram(machine, 1);
    const { timer } = checkedRun(processor(machine), machine, { words: stateOperator, memory });
    expect(timer / elementCount(machine.grid)).toBeGreaterThan(78);
    expect(timer / elementCount(machine.grid)).toBeLessThanOrEqual(82);
  });
});

describe('the testbench', () => {
  it('gives up on a program that outlasts its limit', () => {
    const machine = machineFor([2, 2, 2], { pes: 6, divider: 'shared', ...narrow });
    const memory = new BigInt64Array(memoryWords(machine.grid));
    expect(() => runOnRtl(processor(machine), machine, stateOperator, memory, 100)).toThrow(
      'The RTL is still running after 100 cycles',
    );
  });
});

/** Notes what a testbench does to the ports, cycle by cycle. */
class Recorder extends WordSimulator {
  readonly vectors: Vector[] = [];
  #poked: Vector = {};

  override poke(input: string, value: Literal): void {
    this.#poked[input] = value;
    super.poke(input, value);
  }

  protected override clock(rst: boolean): void {
    this.vectors.push({ ...this.#poked, rst });
    this.#poked = {};
    super.clock(rst);
  }
}

describe.skipIf(!hasChecker('iverilog'))('the exported Verilog', () => {
  it('runs a random program in Icarus with the same outputs in every cycle', () => {
    const machine = machineFor([2, 2, 2], { pes: 6, divider: 'shared', ...narrow });
    const top = processor(machine);
    const recorder = new Recorder(top);
    runOn(recorder, machine, randomProgram(machine, 3), 10_000);
    const { vectors } = recorder;
    expect(runInIcarus(top, vectors)).toEqual(runVectors(new WordSimulator(top), vectors));
  });
});
