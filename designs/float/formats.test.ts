import { describe, expect, test } from 'vitest';
import { exactConversion } from '../../testing/exact-float.ts';
import { testOperands } from '../../testing/float-operands.ts';
import { decode, encode, formatNames, formats, productFormat } from './formats.ts';

test.each([
  ['fp8e4m3', 448, 2 ** -9, 0x7f],
  ['fp8e5m2', 57344, 2 ** -16, 0x7e],
  ['bf16', 2 ** 128 - 2 ** 120, 2 ** -133, 0x7fc0],
  ['fp16', 65504, 2 ** -24, 0x7e00],
  ['fp32', 2 ** 128 - 2 ** 104, 2 ** -149, 0x7fc00000],
] as const)('%s has its published range', (name, largest, smallest, nan) => {
  const format = formats[name];
  expect(decode(format, format.largest)).toBe(largest);
  expect(decode(format, 1)).toBe(smallest);
  expect(encode(format, NaN)).toBe(nan);
  expect(decode(format, nan)).toBeNaN();
  expect(decode(format, encode(format, -1e300))).toBe(name === 'fp8e4m3' ? -448 : -Infinity);
  expect(decode(format, encode(format, -5e-324))).toBe(-0);
});

describe('with fp32 patterns', () => {
  const patterns = testOperands(formats.fp32).b;
  const values = [...new Float32Array(patterns.buffer)];

  test('decode reads them as this computer does', () => {
    expect([...patterns].map((bits) => decode(formats.fp32, bits))).toEqual(values);
  });

  test.each(formatNames)('encode rounds them to %s as exact arithmetic does', (name) => {
    expect(values.map((value) => encode(formats[name], value))).toEqual(
      [...patterns].map((bits) => exactConversion(formats.fp32, formats[name], 'keep', bits)),
    );
  });
});

test('encode rounds a double once, and not by way of fp32', () => {
  const tie = 1 + 2 ** -8;
  expect(encode(formats.bf16, tie)).toBe(0x3f80);
  expect(encode(formats.bf16, tie + 2 ** -50)).toBe(0x3f81);
});

test.each([
  ['fp8e4m3', 'fp8e4m3', 'fp8e4m3'],
  ['fp8e4m3', 'fp8e5m2', 'bf16'],
  ['fp8e4m3', 'bf16', 'bf16'],
  ['fp8e5m2', 'fp16', 'fp16'],
  ['bf16', 'fp16', 'fp32'],
] as const)('%s and %s multiply in %s', (a, b, product) => {
  expect(productFormat(formats[a], formats[b])).toBe(formats[product]);
});
