import { expect, it } from 'vitest';
import { InputError } from '../../common/input-error.ts';
import { defineModule, RtlError } from '../../rtl/index.ts';
import { type Chip, defineDesign, type Design, z } from '../index.ts';
import { generatorOf } from './generator.ts';

const top = defineModule('through', { x: 4 }, (_, { x }) => ({ y: x }));
const run = () => undefined;
const design = { name: 'mine', parameters: z.object({}), generate: () => top };

it.each<[string, unknown]>([
  ['must be a mapping (got nothing)', undefined],
  ['must be a mapping (got a function)', () => design],
  ['did you mean parameters?', { ...design, paramters: {} }],
  ['parameters: must be made by z.object', { ...design, parameters: { width: z.int() } }],
  ['parameters: must be made by z.object', { ...design, parameters: z.object }],
  ['parameters.width: must be a schema', { ...design, parameters: z.object({ width: 8 }) }],
  ['parameters.width: must be a schema', { ...design, parameters: z.object({ width: z.int }) }],
  ['generate: must be a function', { ...design, generate: top }],
  ['workload: must be a mapping (got a function)', { ...design, workload: run }],
  ['workload.settings: must be made by', { ...design, workload: { run, settings: { n: 1 } } }],
  ['workload.metrics: must be a list', { ...design, workload: { run, metrics: 'error' } }],
  ['did you mean error?', { ...design, workload: { run, metrics: ['eror'] } }],
  ['did you mean area_um2?', { ...design, objectives: ['area'] }],
  ['name: must be text', { ...design, name: 1n }],
])('refuses a design: %s', (message, given) => {
  expect(() => defineDesign(given as Design)).toThrow(InputError);
  expect(() => defineDesign(given as Design)).toThrow(message);
});

it.each<[string, (chip: Chip) => unknown]>([
  ['write Number(chip.peek(…))', (chip) => (chip.peek('y') as never) / 2],
  ['write Number(chip.peek(…))', (chip) => Math.abs(chip.peek('y') as never)],
  ['a chip has poke, peek and step', (chip) => (chip as unknown as { tick(): unknown }).tick()],
  ['set the inputs with poke', (chip) => chip.step({ x: 1 } as never)],
  ['Input x must be a number', (chip) => chip.poke('x', undefined as never)],
])('advises a workload: %s', (message, slip) => {
  const generator = generatorOf({ ...design, workload: { run: (chip) => void slip(chip) } });
  expect(() => generator.simulate(top, {}, {}, {})).toThrow(RtlError);
  expect(() => generator.simulate(top, {}, {}, {})).toThrow(message);
});
