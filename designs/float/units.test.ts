import { describe, expect, test } from 'vitest';
import { BitSlicedSimulator, Interpreter } from '../../rtl/index.ts';
import { hasChecker } from '../../testing/checkers.ts';
import { oracles } from '../../testing/exact-float.ts';
import { testOperands } from '../../testing/float-operands.ts';
import { runInIcarus, runVectors } from '../../testing/icarus.ts';
import { runUnit, type OperandPairs } from '../float-unit/bench.ts';
import { generator } from '../float-unit/generator.ts';
import { parametersSchema, stageCounts, type UnitParameters } from '../float-unit/schema.ts';
import { encode, formatNames, formats, subnormalModes, type FormatName } from './formats.ts';
import { units } from './units.ts';

const operations = ['multiplier', 'adder', 'lmul'] as const;

function run(settings: Partial<UnitParameters>, operands: OperandPairs): Uint32Array {
  const parameters = parametersSchema.parse(settings);
  return runUnit(new BitSlicedSimulator(generator.elaborate(parameters)), parameters, operands);
}

function differences({ a, b }: OperandPairs, actual: Uint32Array, expected: Uint32Array): string[] {
  const found: string[] = [];
  for (let pair = 0; pair < expected.length && found.length < 5; pair++) {
    if (actual[pair] === expected[pair]) continue;
    const [x, y, got, wanted] = [a, b, actual, expected].map((bits) => bits[pair]?.toString(16));
    found.push(`${x!}, ${y!} gave ${got ?? 'nothing'}, not ${wanted!}`);
  }
  return found;
}

describe.each(formatNames)('%s', (format) => {
  const operands = testOperands(formats[format]);

  describe.each(operations)('%s', (operation) => {
    test.each(subnormalModes)('equals exact arithmetic in every form, with %s', (subnormals) => {
      const oracle = oracles[operation];
      const expected = operands.a.map((a, pair) =>
        oracle(formats[format], subnormals, a, operands.b[pair]!),
      );
      for (const fast of [false, true]) {
        for (const pipelined of [false, true]) {
          const actual = run({ operation, format, subnormals, fast, pipelined }, operands);
          expect(differences(operands, actual, expected), `${+fast}, ${+pipelined}`).toEqual([]);
        }
      }
    });
  });
});

test.each([
  ['multiplier', (a: number, b: number) => a * b],
  ['adder', (a: number, b: number) => a + b],
] as const)("the fp32 %s agrees with this computer's own", (operation, compute) => {
  const operands = testOperands(formats.fp32);
  const b = new Float32Array(operands.b.buffer);
  // A double has over twice the precision, so rounding twice gives what rounding once does.
  const floats = new Float32Array(operands.a.buffer).map((a, pair) => compute(a, b[pair]!));
  const expected = new Uint32Array(floats.buffer).map((bits, pair) =>
    Number.isNaN(floats[pair]) ? 0x7fc00000 : bits,
  );
  const actual = run({ operation, format: 'fp32', subnormals: 'keep' }, operands);
  expect(differences(operands, actual, expected)).toEqual([]);
});

test.each<[FormatName, number]>([
  ['fp8e4m3', 55],
  ['bf16', 16248],
  ['fp16', 15296],
  ['fp32', 1064828928],
])('L-Mul in %s adds bit patterns and subtracts %i', (format, offset) => {
  const [a, b] = [encode(formats[format], 1.5), encode(formats[format], 5)];
  const results = run({ format }, { a: Uint32Array.of(a), b: Uint32Array.of(b) });
  expect([...results]).toEqual([a + b - offset]);
});

describe.each(operations)('the stages of the %s', (operation) => {
  test('are as many as the schema offers', () => {
    for (const subnormals of subnormalModes) {
      expect(units[operation](formats.bf16, subnormals, false).stages).toHaveLength(
        stageCounts[operation],
      );
    }
  });

  test('work when built alone', () => {
    const operands = testOperands(formats.bf16, 500);
    const expected = run({ operation }, operands);
    for (const stage of ([1, 2, 3, 4, 5] as const).slice(0, stageCounts[operation])) {
      const actual = run({ operation, stage, pipelined: stage % 2 === 0 }, operands);
      expect(differences(operands, actual, expected)).toEqual([]);
    }
  });
});

describe.skipIf(!hasChecker('iverilog'))('the exported Verilog', () => {
  const forms: Partial<UnitParameters>[] = [
    { format: 'bf16' },
    { format: 'fp8e4m3', subnormals: 'keep', pipelined: true },
    { format: 'fp32', subnormals: 'keep', fast: true },
  ];

  test.each(operations.flatMap((operation) => forms.map((form) => ({ operation, ...form }))))(
    'runs in Icarus as in both engines: $operation $format',
    (settings) => {
      const parameters = parametersSchema.parse(settings);
      const top = generator.elaborate(parameters);
      const { a, b } = testOperands(formats[parameters.format], 8000);
      const vectors = Array.from({ length: 300 }, (_, index) => {
        const pair = (index * 7919) % a.length;
        return { a: a[pair]!, b: b[pair]! };
      });
      const expected = runInIcarus(top, vectors);
      expect(runVectors(new Interpreter(top), vectors)).toEqual(expected);
      expect(runVectors(new BitSlicedSimulator(top), vectors)).toEqual(expected);
    },
  );
});
