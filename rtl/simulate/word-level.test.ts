import { describe, expect, it } from 'vitest';
import { runVectors } from '../../testing/icarus.ts';
import { Dice, randomCircuit } from '../../testing/random-circuit.ts';
import { defineModule, Interpreter, mux, WordSimulator, type Module } from '../index.ts';

function expectAgreement(top: Module, cycles: number): void {
  const dice = new Dice(cycles);
  const vectors = Array.from({ length: cycles }, () => ({
    ...Object.fromEntries(top.inputs.map(({ name, width }) => [name, dice.value(width)])),
    rst: dice.below(12) === 0,
  }));
  const expected = runVectors(new Interpreter(top), vectors);
  expect(runVectors(new WordSimulator(top), vectors)).toEqual(expected);
}

describe('the word-level engine', () => {
  it.each(Array.from({ length: 12 }, (_, seed) => 100 + seed))(
    'agrees with the interpreter on random circuit %i',
    (seed) => expectAgreement(randomCircuit(seed), 30),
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
      const chosen = mux(which, chain(90), chain(20).not());
      return { held: m.delay('held', chosen, { enable }), shared: m.delay('shared', chain(5)) };
    });
    expectAgreement(top, 40);
  });
});
