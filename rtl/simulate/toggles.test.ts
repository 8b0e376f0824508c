import { expect, it } from 'vitest';
import { toPlanes, ToggleCounter } from '../internal.ts';

it('gives weighted means over cycles and lanes', () => {
  const counter = new ToggleCounter(3);
  function count(weight: number, valueIn: (lane: number) => number): void {
    toPlanes(
      Array.from({ length: 128 }, (_, lane) => valueIn(lane)),
      3,
      counter.planes,
    );
    counter.count(weight);
  }
  // Signal 0 stays high, signal 1 toggles in every lane, and signal 2 rises once in 32 lanes.
  count(0, () => 0b001);
  count(3, (lane) => (lane % 4 === 1 ? 0b111 : 0b011));
  count(1, (lane) => (lane % 4 === 1 ? 0b101 : 0b001));
  count(0, () => 0b110);
  const { toggleRate, duty } = counter.means();
  expect([...toggleRate]).toEqual([0, 1, 3 / 16]);
  expect([...duty]).toEqual([1, 3 / 4, 1 / 4]);
});
