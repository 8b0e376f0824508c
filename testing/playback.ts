import assert from 'node:assert/strict';
import { seededRandom } from '../common/random.ts';
import { defineModule, Interpreter, type Module } from '../rtl/index.ts';
import type { Capture } from '../rtl/internal.ts';
import type { Players } from '../rtl/simulate/playback.ts';

/** Designs side by side, with an output `strobe` that follows the input `look`. */
export function strobed(parts: readonly Module[]): Module {
  const shapes = parts.flatMap(({ inputs }, part) =>
    inputs.map(({ name, width }) => [`${name}_${part}`, width] as const),
  );
  const ports: Record<string, number> = { look: 1, ...Object.fromEntries(shapes) };
  return defineModule('strobed', ports, (m, wires) => {
    const outputs = parts.flatMap((module, part) => {
      const inputs = module.inputs.map(({ name }) => [name, wires[`${name}_${part}`]!] as const);
      const results = m.instance('part', module, Object.fromEntries(inputs));
      return Object.entries(results).map(([name, wire]) => [`${name}_${part}`, wire] as const);
    });
    return { strobe: wires.look!, ...Object.fromEntries(outputs) };
  });
}

/**
 * Plays two chunks of random stimulus, the second in the background, and holds three lanes to the
 * interpreter. Each word of lanes has its own inputs, which change in some cycles and are often 0 in
 * all lanes, so that guarded logic is both run and skipped.
 */
export function expectAsInterpreted(
  top: Module,
  players: Players,
  seed: number,
  cycles = 25,
): void {
  const random = seededRandom(seed);
  const planeWords = players.lanes / 32;
  const watched = [0, Math.floor(random() * players.lanes), players.lanes - 1];
  const reference = new Interpreter(top, { lanes: watched.length });
  const laneOf = (planes: Uint32Array, stride: number, word: number, lane: number) =>
    planes
      .filter((_, at) => at % stride === word)
      .reduceRight((value, plane) => 2n * value + BigInt((plane >>> lane) & 1), 0n);

  for (const inBackground of [false, true]) {
    const feeds = top.inputs.map(({ name, width }) => {
      const when = new Uint32Array(cycles).map((_, at) => at).filter(() => random() < 0.7);
      const isQuiet = Array.from(when, () => random() < 0.25);
      return Array.from({ length: planeWords }, (_, word) => ({
        port: name,
        lanes: new Uint32Array(planeWords).fill(-1, word, word + 1),
        cycles: when,
        rows: new Uint32Array(when.length * width).map((_, at) =>
          isQuiet[Math.floor(at / width)] ? 0 : name === 'look' ? -1 : random() * 2 ** 32,
        ),
      }));
    });
    const captures = players.player(0).play({ cycles, feeds: feeds.flat() }, inBackground)();

    const expected = [];
    for (let cycle = 0; cycle < cycles; cycle++) {
      top.inputs.forEach(({ name, width }, port) => {
        const row = feeds[port]![0]!.cycles.indexOf(cycle);
        if (row < 0) return;
        const rowOf = (lane: number) =>
          feeds[port]![lane >> 5]!.rows.subarray(row * width, (row + 1) * width);
        reference.pokeLanes(
          name,
          watched.map((lane) => laneOf(rowOf(lane), 1, 0, lane)),
        );
      });
      const values = top.outputs.map(({ name }) => reference.peekLanes(name));
      if (reference.peek('strobe')) expected.push({ cycle, values });
      reference.step();
    }
    const seen = ({ cycle, outputs }: Capture) => ({
      cycle,
      values: top.outputs.map(({ name }) =>
        watched.map((lane) => laneOf(outputs[name]!, planeWords, lane >> 5, lane)),
      ),
    });
    assert.ok(expected.length > 0);
    assert.deepEqual(captures.map(seen), expected);
  }
}
