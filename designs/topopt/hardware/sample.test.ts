import { describe, expect, it } from 'vitest';
import { BitSlicedSimulator } from '../../../rtl/index.ts';
import { machineFor } from '../../../testing/topopt.ts';
import type { Probe } from '../../family.ts';
import { executable } from '../isa/assemble.ts';
import { memoryWords } from '../memory-map.ts';
import { processor } from './processor.ts';
import { sampleProcessor } from './sample.ts';

const narrow = { integer_bits: 3, fraction_bits: 7 };
const machine = machineFor([2, 2, 2], { pes: 6, divider: 'shared', threads: 1, ...narrow });
const memory = new BigInt64Array(memoryWords(machine.grid));
const limits = { steps: 100, cycles: 1e6 };

describe('the sample of a run', () => {
  const simulator = new BitSlicedSimulator(processor(machine));

  it('shares the lanes among packets by their cycles, each with the state it ran in', () => {
    // After 11 cycles, three times: count in 11, send the count in 15, branch in 1. Then halt in 1.
    const words = executable(`
      pstart single
      estart
      add.is s2, s0, 3
      eend
      pend
      again:
      pstart single
      estart
      add.is s1, s1, 1
      eend
      pend
      pstart single
      estart
      add.sx x0, s1, x1
      eend
      st.sel x0, uart
      pend
      blt s1, s2, again
    `);
    const sent = Array<number>(simulator.lanes).fill(0);
    const probe: Probe = {
      simulator,
      measure() {
        for (let cycle = 0; cycle < 20; cycle++) {
          simulator.step();
          const data = simulator.peekLanes('uart_data');
          simulator.peekLanes('uart_valid').forEach((valid, lane) => {
            if (valid) sent[lane] = Number(data[lane]! & 0x7ffn) / 128;
          });
        }
      },
    };
    const total = 11 + 3 * (11 + 15 + 1) + 1;
    expect(sampleProcessor(probe, machine, { words, memory }, limits)).toBe(
      `704 cycles from each of 128 places in a run of ${total} cycles`,
    );
    for (const count of [1, 2, 3]) {
      const lanes = sent.filter((word) => word === count).length;
      expect(Math.abs(lanes - (128 * 15) / total)).toBeLessThan(1);
    }
  });

  it('is refused for a program that does not end', () => {
    const words = executable('first:\nbeq s0, s0, second\nsecond:\nbeq s0, s0, first');
    const probe: Probe = { simulator, measure: (run) => run() };
    expect(() => sampleProcessor(probe, machine, { words, memory }, limits)).toThrow(
      'The program is still running after 101 cycles',
    );
  });
});
