/** The units on which glitches are checked, each with seeded, normally distributed operands. */
import { seededRandom } from '../common/random.ts';
import { drawOperands } from '../designs/float-unit/operands.ts';
import { parametersSchema, workloadSchema } from '../designs/float-unit/schema.ts';
import { buildStages, spanOf } from '../designs/float-unit/unit.ts';
import { type FormatName, formats } from '../designs/float/formats.ts';
import { stationaryElement } from '../designs/systolic/hardware/elements.ts';
import type { Module } from '../rtl/index.ts';
import type { Vector } from './icarus.ts';
import { chipFor } from './systolic.ts';

const pairs = (samples: number, seed: number, format: FormatName = 'bf16') =>
  drawOperands(formats[format], workloadSchema.parse({ samples, seed, distribution: 'normal' }));

export function floatUnit(operation: string, cycles: number, format: FormatName = 'bf16') {
  const parameters = parametersSchema.parse({ operation, format });
  const { a, b } = pairs(cycles, 1, format);
  const vectors = Array.from(a, (value, at) => ({ a: value, b: b[at]! }));
  return { top: buildStages(parameters, spanOf(parameters)), vectors };
}

function processingElement(cycles: number) {
  const { architecture } = chipFor({ size: 2, multiplier: 'ieee', weight: 'bf16' });
  const [{ a, b }, sums, random] = [pairs(cycles, 1), pairs(cycles, 2).a, seededRandom(1)];
  const vectors = Array.from(a, (value, at) => ({
    load: Number(at === 0 || random() < 0.2),
    stationary_in: value,
    streamed_in: b[at]!,
    sum_in: sums[at]!,
  }));
  return { top: stationaryElement(architecture, { adds: true }), vectors };
}

export const glitchUnits: Record<string, (cycles: number) => { top: Module; vectors: Vector[] }> = {
  multiplier: (cycles) => floatUnit('multiplier', cycles),
  adder: (cycles) => floatUnit('adder', cycles),
  PE: processingElement,
};
