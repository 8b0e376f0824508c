import { expect, test } from 'vitest';
import { machineFor } from '../../../testing/topopt.ts';
import { fromFixed } from '../fixed.ts';
import { executable } from '../isa/assemble.ts';
import { memoryWords } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { constant, lines, once, packet } from '../programs/text.ts';
import { runModel } from './model.ts';

function run(source: string, parameters: Partial<Machine> = {}) {
  const machine = machineFor([4, 2, 2], parameters);
  const memory = new BigInt64Array(memoryWords(machine.grid));
  const { scalars, uart, overflows } = runModel(machine, executable(source), memory);
  const real = (word: bigint) => fromFixed(word, machine);
  return { s: scalars.map(real), uart: uart.map(real), overflows };
}
const set = (register: string, value: number) => constant(register, value, machineFor([2, 2, 2]));
const fill = (length: 'ndof' | 'nelemvec', vector: string) =>
  packet(length, {
    run: ['mul.sv v0, s0, v0', 'add.iv v0, v0, 1'],
    store: [`st.vec v0, ${vector}`],
  });

test('divides with the known quirks of the processor', () => {
  const { s, overflows } = run(
    once(
      set('s1', 3),
      'div.is s1, s1, 6',
      'div.is s2, s0, 0',
      'div.is s3, s0, 1',
      'div.is s4, s0, -1',
      set('s5', 20_000),
      set('s6', 0.5),
      'div.ss s5, s5, s6',
    ),
  );
  expect(s[1]!.toFixed(10)).toBe('1.9999999997');
  expect(s.slice(2, 5)).toEqual([0, 32_768 - 2 ** -38, -32_768]);
  expect(s[5]).toBeCloseTo(40_000 - 65_536, 3);
  expect(overflows).toBe(3);
});

test('takes the immediate as the left operand, and keeps s0 at 0', () => {
  expect(
    run(once('add.is s0, s0, 5', 'add.is s1, s0, 1', 'sub.is s1, s1, 2.5')).s.slice(0, 2),
  ).toEqual([0, 1.5]);
});

test.each([1, 2] as const)('runs a double packet once for each of %i threads', (threads) => {
  expect(run(packet('double', { run: ['add.is s1, s1, 1'] }), { threads }).s[1]).toBe(threads);
});

test('keeps padding out of a sum, which is written once', () => {
  const sum = packet('ndof', {
    load: ['ld.vec v1, u'],
    run: ['mac.vv s1, v1, v1', 'add.ss s2, s2, s1'],
  });
  expect(run(lines(fill('ndof', 'u'), sum), { pes: 6 }).s.slice(1, 3)).toEqual([3 * 5 * 3 * 3, 0]);
});

test('loses no update where elements share nodes', () => {
  const count = packet('nelemdof', {
    load: ['ld.dof v0, r'],
    run: ['add.iv v0, v0, 1'],
    store: ['st.dof v0, r'],
  });
  const { uart } = run(
    lines(count, packet('ndof', { load: ['ld.vec v0, r'], store: ['st.vec v0, uart'] })),
  );
  expect(uart.reduce((a, b) => a + b)).toBe(16 * 24);
  expect(uart.filter((elements) => elements === 8)).toHaveLength(3 * 3);
});

test('counts no overflow in lanes without an element', () => {
  const invert = packet('nelemdof', { load: ['ld.elem x0, x'], run: ['div.ix x0, x0, 1'] });
  expect(run(lines(fill('nelemvec', 'x'), invert)).overflows).toBe(0);
  expect(run(invert).overflows).toBe(16);
});

test('loops until a branch falls through, and ends on a taken branch to itself', () => {
  const loop = lines(
    once(set('s1', -3)),
    'again:',
    once('add.is s1, s1, 1', 'add.is s2, s2, 2'),
    'blt s1, s0, again',
  );
  const end = lines(
    'idle:',
    'bne s0, s0, idle',
    once('add.is s3, s0, 1'),
    'end:',
    'bge s2, s1, end',
    once('add.is s3, s0, 2'),
  );
  expect(run(lines(loop, end)).s.slice(1, 4)).toEqual([0, 6, 1]);
});
