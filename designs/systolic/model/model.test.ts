import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { DenseLayer } from '../../network/dense.ts';
import { parametersSchema, resolveParameters } from '../parameters.ts';
import { softwareModel } from './index.ts';
import { ieeeMultiplier, lmulMultiplier, type Multiplier } from './multipliers.ts';
import { formatNamed, round } from './numbers.ts';

const [e4m3, e5m2, bf16, fp32] = ['fp8e4m3', 'fp8e5m2', 'bf16', 'fp32'].map(formatNamed);

function product({ prepare, multiply }: Multiplier, a: number, b: number): number {
  const result = new Float64Array(1);
  multiply(result, Float64Array.of(prepare(a)), Float64Array.of(prepare(b)));
  return result[0]!;
}

describe('rounding', () => {
  it("agrees with the processor's own fp32", () => {
    const doubles = fc
      .tuple(fc.integer({ min: -(2 ** 26), max: 2 ** 26 }), fc.integer({ min: -180, max: 105 }))
      .map(([significand, exponent]) => significand * 2 ** exponent);
    fc.assert(
      fc.property(doubles, (x) => Object.is(round(x, fp32!, false), Math.fround(x))),
      { seed: 1, numRuns: 5000 },
    );
  });

  it.each([e4m3!, e5m2!, bf16!, formatNamed('fp16')])('takes every tie to even (%#)', (format) => {
    const unit = 2 ** -format.mantissaBits;
    for (let step = 0; step < 1 / unit; step++) {
      expect(round(1 + (step + 0.5) * unit, format, false)).toBe(1 + (step + (step % 2)) * unit);
    }
  });

  it('saturates fp8e4m3 and overflows the others', () => {
    expect([465, -Infinity].map((x) => round(x, e4m3!, false))).toEqual([448, -448]);
    expect([61439, 61440].map((x) => round(x, e5m2!, false))).toEqual([57344, Infinity]);
  });

  it('flushes what is below the smallest normal number after rounding', () => {
    const normal = 2 ** -6;
    expect(round((31 / 32) * normal, e4m3!, true)).toBe(normal);
    expect(round((-15 / 16) * normal, e4m3!, true)).toBe(-0);
    expect(product(ieeeMultiplier(e5m2!, true), 2 ** -15, Infinity)).toBeNaN();
  });
});

describe('L-Mul', () => {
  it("adds bit patterns and takes off the report's offset", () => {
    const bits = new Uint32Array(1);
    const valueOf = (pattern: number) => new Float32Array(bits.fill(pattern << 16).buffer)[0]!;
    const pattern = fc.integer({ min: 0x0080, max: 0x7f80 });
    fc.assert(
      fc.property(pattern, pattern, (a, b) => {
        const sum = a + b - 16248;
        const expected = sum < 0x80 ? 0 : valueOf(Math.min(sum, 0x7f7f));
        expect(product(lmulMultiplier(bf16!, true), valueOf(a), -valueOf(b))).toBe(-expected);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('treats a subnormal operand as zero unless subnormals are kept', () => {
    expect(product(lmulMultiplier(e4m3!, true), 2 ** -8, 16)).toBe(0);
    expect(product(lmulMultiplier(e4m3!, false), 2 ** -8, 16)).toBe(1.125 / 16);
  });
});

describe('a layer', () => {
  function run(settings: object, x: number[], rest: Partial<DenseLayer> = {}, outputs = 1) {
    const values = new Float64Array(x.length * outputs).fill(1);
    const weights = { rows: x.length, columns: outputs, values };
    const model = softwareModel(resolveParameters(parametersSchema.parse(settings)));
    const inputs = { rows: 1, columns: x.length, values: Float64Array.from(x) };
    return [...model({ name: '', index: 0, weights, activation: 'none', ...rest }, inputs).values];
  }

  it("adds in its dataflow's order", () => {
    // In bf16, 256 + 1 is 256 but 256 + 2 is 258.
    expect(run({ size: 3, dataflow: 'dip' }, [256, 1, 1], {}, 3)).toEqual([256, 258, 256]);
    expect(run({ size: 3, dataflow: 'ws' }, [256, 1, 1], {}, 3)).toEqual([256, 256, 256]);
    expect(run({ size: 2, dataflow: 'ws' }, [256, 0, 1, 1])).toEqual([258]);
    expect(run({ size: 2, dataflow: 'os' }, [256, 0, 1, 1])).toEqual([256]);
  });

  it('sends the bias through the multiplier that the layer is given', () => {
    const settings = { multiplier: 'both', lmul_layers: [1] };
    const bias = Float64Array.of(2);
    expect(run(settings, [0], { bias, index: 0 })).toEqual([2]);
    expect(run(settings, [0], { bias, index: 1 })).toEqual([2.125]);
  });

  it('quantises to int8 with ties to even, and clamps', () => {
    const range = { input: 127, output: 254 };
    expect(run({ multiplier: 'int8' }, [2.5, 3.5, 4.5, 1, 1000], { range })[0]).toBeCloseTo(138, 9);
  });
});
