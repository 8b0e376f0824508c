import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { hasChecker } from '../../../testing/checkers.ts';
import { runVectors } from '../../../testing/icarus.ts';
import { Dice, randomCircuit } from '../../../testing/random-circuit.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { concat, defineModule, Interpreter, mux, select, WordSimulator } from '../../index.ts';
import type { Module, Simulator } from '../../index.ts';
import { takeEnginesUsed } from '../native/choice.ts';

const hasCompiler = hasChecker('cc');

beforeAll(() => void vi.stubEnv('RIDGELINE_CACHE', scratchFolder()));
afterAll(() => vi.unstubAllEnvs());

/** Some cycles have no poke, which the engine takes for a testbench that only watches. */
function expectAgreement(top: Module, cycles: number, withNative = true): void {
  const dice = new Dice(cycles);
  const vectors = Array.from({ length: cycles }, () => ({
    ...(dice.below(4) > 0 &&
      Object.fromEntries(top.inputs.map(({ name, width }) => [name, dice.value(width)]))),
    rst: dice.below(12) === 0,
  }));
  const run = (simulator: Simulator) => runVectors(simulator, vectors);
  const expected = run(new Interpreter(top));
  expect(run(new WordSimulator(top, { engine: 'wasm' }))).toEqual(expected);
  if (!hasCompiler || !withNative) return;
  expect(run(new WordSimulator(top, { engine: 'native' }))).toEqual(expected);
}

describe('the word-level engine', () => {
  it.each(Array.from({ length: 12 }, (_, seed) => 100 + seed))(
    'agrees with the interpreter on random circuit %i',
    (seed) => expectAgreement(randomCircuit(seed), 30, seed % 3 === 0),
  );

  it.each([32, 54, 63, 64, 65, 128, 150])('carries across limbs at %i bits', (width) => {
    const top = defineModule('wide', { a: width, b: width, by: 8 }, (_, { a, b, by }) => {
      const [x, y] = [a.asSigned(), b.asSigned()];
      const results = [
        ...[a.add(b), a.sub(b), a.mul(b), a.lt(b), a.shl(by), a.shr(by.truncate(6)), a.parity()],
        ...[x.add(y), x.sub(y), x.mul(y), x.lt(y), x.shr(by), x.shr(by.truncate(6)), x.eq(y)],
      ];
      return Object.fromEntries(results.map((result, at) => [`result${at}`, result]));
    });
    expectAgreement(top, 120);
  });

  it('skips only what is not selected, also in logic that spans several functions', () => {
    const top = defineModule('deep', { x: 40, enable: 1, which: 1 }, (m, { x, enable, which }) => {
      const chain = (length: number) =>
        Array.from({ length }).reduce<typeof x>((y, _, at) => y.mul(x).slice(49, 10).xor(at), x);
      const chosen = mux(which, chain(200), chain(20).not());
      return { held: m.delay('held', chosen, { enable }), shared: m.delay('shared', chain(5)) };
    });
    expectAgreement(top, 40);
  });

  it('holds, selects and resets a file of registers', () => {
    const ports = { write: 1, stall: 1, to: 3, from: 3, data: 70 };
    const top = defineModule('file', ports, (m, { write, stall, to, from, data }) => {
      const words = Array.from({ length: 8 }, (_, at) => {
        const enable = write.and(stall.not(), to.eq(at));
        return m.delay(`word${at}`, data.addWrap(at), { enable, reset: at % 2 ? at : undefined });
      });
      const [left, right] = [m.register('left', 70, { reset: 1 }), m.register('right', 70)];
      left.assign(mux(write.or(stall), left, right.xor(stall.not().repeat(70))));
      right.assign(mux(stall, left, mux(write, right, data)));
      return {
        word: select(from, words),
        reversed: select(from, words.toReversed()),
        swapped: concat(left, right),
        any: concat(left.slice(66, 63), write, right.slice(2, 1)).any(),
      };
    });
    expectAgreement(top, 200);
  });

  it('reads a fixed address before the edge writes it', () => {
    const top = defineModule('rotating', { x: 8, load: 1 }, (m, { x, load }) => {
      const ram = m.memory('ram', { width: 8, depth: 2 });
      const [first, second] = [m.constant(0, 1), m.constant(1, 1)];
      ram.write(first, x, load);
      ram.write(second, ram.read(first), load);
      return { y: ram.read(second) };
    });
    expectAgreement(top, 20);
  });

  it.skipIf(!hasCompiler)('calls on the C compiler only for a long run', () => {
    vi.stubEnv('RIDGELINE_ENGINE', 'auto');
    const top = defineModule('inverter', { x: 1 }, (_, { x }) => ({ y: x.not() }));
    const enginesFor = (expectedCycles?: number) => {
      takeEnginesUsed();
      expect(new WordSimulator(top, { expectedCycles }).peek('y')).toBe(1n);
      return takeEnginesUsed();
    };
    expect([undefined, 1e4, 1e8].flatMap(enginesFor)).toEqual(['wasm', 'wasm', 'native']);
  });
});
