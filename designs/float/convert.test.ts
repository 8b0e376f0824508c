import { expect, test } from 'vitest';
import { BitSlicedSimulator, defineModule } from '../../rtl/index.ts';
import { exactConversion } from '../../testing/exact-float.ts';
import { cornerValues } from '../../testing/float-operands.ts';
import { convert } from './convert.ts';
import { Datapath } from './datapath.ts';
import { decode, encode, formatNames, formats, subnormalModes } from './formats.ts';
import type { FloatFormat } from './formats.ts';

/** Corner values, and the source's patterns at and around the target's values and their midpoints. */
function patternsFor(from: FloatFormat, to: FloatFormat): number[] {
  if (from.width === 8) return Array.from({ length: 256 }, (_, bits) => bits);
  const stride = 2 * Math.floor(to.largest / 600) + 1;
  const spread = Array.from(
    { length: Math.floor(to.largest / stride) },
    (_, at) => at * stride + 1,
  );
  const targets = [...spread, ...cornerValues(to).filter((bits) => bits > 0 && bits <= to.largest)];
  const near = targets.flatMap((bits) => {
    const value = decode(to, bits);
    const step = value - decode(to, bits - 1);
    return [-0.5, -0.25, 0, 0.5].map((steps) => encode(from, value + steps * step));
  });
  const around = near.flatMap((bits) => [Math.max(bits - 1, 0), bits, bits + 1]);
  const signed = around.map((bits, index) => bits + (index % 2) * 2 ** (from.width - 1));
  return [...new Set([...cornerValues(from), ...signed])];
}

test.each(formatNames.flatMap((from) => formatNames.map((to) => [from, to] as const)))(
  '%s converts to %s as exact arithmetic does',
  (fromName, toName) => {
    const [from, to] = [formats[fromName], formats[toName]];
    for (const subnormals of subnormalModes) {
      const module = defineModule('conversion', { value: from.width }, (m, { value }) => ({
        result: convert(new Datapath(m, false), from, to, subnormals, value),
      }));
      // The chip meets only one NaN pattern, and no subnormal where it flushes them.
      const patterns = patternsFor(from, to).filter(
        (bits) => exactConversion(from, from, subnormals, bits) === bits,
      );
      const simulator = new BitSlicedSimulator(module);
      const { lanes } = simulator;
      for (let first = 0; first < patterns.length; first += lanes) {
        const values = Array.from({ length: lanes }, (_, lane) => patterns[first + lane] ?? 0);
        simulator.pokeLanes('value', values);
        expect(simulator.peekLanes('result').map(Number)).toEqual(
          values.map((bits) => exactConversion(from, to, subnormals, bits)),
        );
      }
    }
  },
);
