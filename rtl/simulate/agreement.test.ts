import { describe, expect, it } from 'vitest';
import { hasChecker } from '../../testing/checkers.ts';
import { runInIcarus, runVectors } from '../../testing/icarus.ts';
import { Dice, randomCircuit, randomVectors } from '../../testing/random-circuit.ts';
import { BitSlicedSimulator, Interpreter, WordSimulator } from '../index.ts';

const seeds = Array.from({ length: 16 }, (_, seed) => seed);
const circuits = seeds.map(randomCircuit);

describe.skipIf(!hasChecker('iverilog'))('the exported Verilog in Icarus', () => {
  it.each(seeds)('agrees with all three simulators on random circuit %i', (seed) => {
    const top = circuits[seed]!;
    const vectors = randomVectors(top, seed, 40);
    const expected = runInIcarus(top, vectors);
    expect(runVectors(new Interpreter(top), vectors)).toEqual(expected);
    expect(runVectors(new WordSimulator(top), vectors)).toEqual(expected);
    expect(runVectors(new BitSlicedSimulator(top), vectors)).toEqual(expected);
  });
});

describe('a lane of the bit-sliced engine', () => {
  it.each(seeds)('runs as if alone on random circuit %i', (seed) => {
    const top = circuits[seed]!;
    const dice = new Dice(seed);
    const lanes = dice.pick([1, 31, 33, 100, 128, 128]);
    const watched = [0, dice.below(lanes), lanes - 1];
    const engine = new BitSlicedSimulator(top, { lanes });
    const reference = new Interpreter(top, { lanes: watched.length });
    const pools = top.inputs.map(({ width }) =>
      Array.from({ length: 257 }, () => dice.value(width)),
    );

    // Pokes, peeks and edges come in any order, so that no stale value can hide.
    for (let action = 0; action < 120; action++) {
      const kind = dice.pick(['poke', 'peek', 'step']);
      if (kind === 'step') {
        engine.step();
        reference.step();
      } else if (kind === 'poke') {
        const port = dice.below(top.inputs.length);
        const values = pools[port]!.slice(dice.below(128)).slice(0, lanes);
        engine.pokeLanes(top.inputs[port]!.name, values);
        reference.pokeLanes(
          top.inputs[port]!.name,
          watched.map((lane) => values[lane]!),
        );
      } else {
        const { name } = dice.pick(top.outputs);
        const values = engine.peekLanes(name);
        expect(watched.map((lane) => values[lane])).toEqual(reference.peekLanes(name));
        expect(engine.peek(name, lanes - 1)).toBe(values.at(-1));
      }
    }
  });
});
