/** Holds a unit's RTL to the software model of the systolic chip, which shares no arithmetic with it. */
import { StepFailure } from '../../explore/point/failure.ts';
import type { Simulator } from '../../rtl/index.ts';
import { decode, formats } from '../float/formats.ts';
import { ieeeMultiplier, lmulMultiplier } from '../systolic/model/multipliers.ts';
import { formatNamed, round } from '../systolic/model/numbers.ts';
import { type OperandPairs, runUnit } from './bench.ts';
import { drawOperands } from './operands.ts';
import type { UnitParameters } from './schema.ts';

const MOST_LATENCY = 16;
/** Bounds the memory that a check of millions of pairs takes. */
const CHUNK = 65_536;

function modelResults(parameters: UnitParameters, operands: OperandPairs): Float64Array {
  const { operation, format, subnormals } = parameters;
  const [numbers, flush] = [formatNamed(format), subnormals === 'flush'];
  const model = (operation === 'lmul' ? lmulMultiplier : ieeeMultiplier)(numbers, flush);
  const prepared = (patterns: Uint32Array) =>
    new Float64Array(patterns).map((bits) => model.prepare(decode(formats[format], bits)));
  const [a, b] = [prepared(operands.a), prepared(operands.b)];
  // The adder flushes its operands as the IEEE multiplier does.
  if (operation === 'adder') return a.map((x, pair) => round(x + b[pair]!, numbers, flush));
  const products = new Float64Array(a.length);
  model.multiply(products, a, b);
  return products;
}

/** Throws a `mismatch` for the first result that is not the model's. */
export function checkResults(
  parameters: UnitParameters,
  { a, b }: OperandPairs,
  results: Uint32Array,
): void {
  const value = (bits: number) => decode(formats[parameters.format], bits);
  const show = (x: number) => (Object.is(x, -0) ? '-0' : String(x));
  for (let start = 0; start < results.length; start += CHUNK) {
    const chunk = { a: a.subarray(start, start + CHUNK), b: b.subarray(start, start + CHUNK) };
    const expected = modelResults(parameters, chunk);
    const at = expected.findIndex((x, pair) => !Object.is(x, value(results[start + pair]!)));
    if (at < 0) continue;
    const [x, y, got] = [chunk.a[at]!, chunk.b[at]!, results[start + at]!].map(value).map(show);
    throw new StepFailure(
      'mismatch',
      `The ${parameters.format} ${parameters.operation} gives ${got!} for ${x!} and ${y!}, ` +
        `where the software model gives ${show(expected[at]!)}`,
    );
  }
}

/**
 * The cycles from an operand pair to its result. A unit has no valid signal, so each lane gets one
 * random pair, and then zeros until the model's results appear.
 */
export function measureLatency(simulator: Simulator, parameters: UnitParameters): number {
  const { lanes } = simulator;
  const format = formats[parameters.format];
  const pairs = drawOperands(format, { samples: lanes, seed: 0, distribution: 'normal' });
  const thenZeros = (values: Uint32Array) => {
    const stream = new Uint32Array((MOST_LATENCY + 1) * lanes);
    stream.set(values);
    return stream;
  };
  const outputs = runUnit(
    simulator,
    parameters,
    { a: thenZeros(pairs.a), b: thenZeros(pairs.b) },
    0,
  );
  const inCycle = (cycle: number) => outputs.subarray(cycle * lanes, (cycle + 1) * lanes);

  // Of a broken unit, the cycle that comes nearest makes the clearest report.
  const expected = modelResults(parameters, pairs);
  const agreements = Array.from(
    { length: MOST_LATENCY + 1 },
    (_, cycle) =>
      inCycle(cycle).filter((bits, lane) => decode(format, bits) === expected[lane]).length,
  );
  const latency = agreements.indexOf(Math.max(...agreements));
  checkResults(parameters, pairs, inCycle(latency));
  return latency;
}
