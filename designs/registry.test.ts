import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { parseCondition } from '../explore/sweep/conditions.ts';
import type { FamilySchema } from '../explore/sweep/family.ts';
import { expandSweep } from '../explore/sweep/space.ts';
import { familyOfPoints } from '../explore/sweep/stored-family.ts';
import { parseSweepText, respellSweep } from '../explore/sweep/sweep.ts';
import { families, spaceOf } from './registry.ts';
import { systolic } from './systolic/family.ts';

const parameters = ['DEPTH', 'CYCLES', 'MODE'].map((name) => ({ name, isString: true }));
const source = { digest: 'abc', facts: { modules: [{ name: 'fifo', parameters, outputs: [] }] } };

const read = async (text: string) =>
  spaceOf(parseSweepText(text, families), (kind, name) =>
    Promise.resolve(kind === 'source' ? { name, ...source } : undefined),
  );
const VERILOG = 'design: Verilog\nsources: rtl\ntop: fifo\n';

describe('keywords', () => {
  const sweep = `design: systolic
parameters:
  size: {from: 4, to: 8, step: 4}
  multiplier: [ieee, lmul, both]
  lmul_layers: {value: [1]}
  weight: [fp8e4m3, bf16]
  fast: true
exclude: [{multiplier: lmul, flow: {pdk: asap7}}, {workload.model: mnist-cnn, weight: [bf16]}]
workload: {model: [mnist-mlp, mnist-cnn], dataset: mnist, normalize: {mean: 0, std: 1}}
flow: {depth: synth, pdk: [asap7, nangate45]}
search: {strategy: grid}
objectives: [error, "area_um2:max"]
constraints: [accuracy >= 0.9, parameters.weight != bf16, fast = true, methods.power = simulated]`;

  it.each([
    ['upper case', sweep.toUpperCase()],
    ['title case', sweep.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())],
    ['other names', sweep.replaceAll('bf16', 'bfloat16').replaceAll('lmul,', 'L-Mul,')],
    ['a file that names its schema', `$schema: ./sweep.schema.json\n${sweep}`],
  ])('read alike in %s', async (_, text) => {
    expect(await read(text)).toEqual(await read(sweep));
  });

  it.each([
    ['fp32', 'float32 FP32 torch.float32 single'],
    ['fp16', 'float16 half f16'],
    ['bf16', 'bfloat16 BF-16'],
    ['fp8e4m3', 'e4m3 float8_e4m3fn FP8-E4M3 fp8_e4m3'],
    ['fp8e5m2', 'E5M2 float8_e5m2'],
  ])('include the names of %s', (format, names) => {
    for (const name of names.split(' ')) {
      expect(parseCondition(`weight = ${name}`, systolic, 'where').value).toBe(format);
    }
  });

  it('read alike in a query about the points of a family that may have changed', () => {
    const stored = familyOfPoints('mine', { parameters: ['weight'], workload: [] }, [], systolic);
    const valueOf = (text: string) => parseCondition(text, stored, 'where').value;
    expect([valueOf('Weight = Half'), valueOf('weight = Posit8')]).toEqual(['fp16', 'Posit8']);
  });

  it("leave alone a sweep's name, and Verilog's parameters and their values", async () => {
    const space = await read(
      `${VERILOG}NAME: My FIFO\nPARAMETERS: {DEPTH: [2, 4], MODE: [Half, "TRUE"]}\n` +
        'exclude: [{DEPTH: 2, depth: Synth}]\nconstraints: [CYCLES > 1, Area_um2 < 9]',
    );
    expect(space).toMatchObject({ name: 'My FIFO', constraints: ['CYCLES > 1', 'area_um2 < 9'] });
    expect(space.configurations.map((point) => point.parameters)).toEqual([
      { DEPTH: 4, MODE: 'Half' },
      { DEPTH: 4, MODE: 'TRUE' },
    ]);
  });

  it("keep apart a family's own words that differ only in case", () => {
    const family: FamilySchema = {
      ...systolic,
      resolve: undefined,
      parameters: z.strictObject({
        n: z.int().optional(),
        N: z.int().optional(),
        unit: z.enum(['mW', 'MW', 'W']),
        label: z.union([z.enum(['none']), z.string()]).optional(),
      }),
    };
    const expand = (text: string) =>
      expandSweep(respellSweep(parseSweepText(`design: systolic\n${text}`), family), [family]);
    const { configurations } = expand('parameters: {n: 1, N: 2, Unit: [mW, MW, w], label: None}');
    expect(configurations.map((point) => point.parameters)).toEqual(
      ['mW', 'MW', 'W'].map((unit) => ({ n: 1, N: 2, unit, label: 'None' })),
    );
    expect(() => expand('parameters: {unit: mw}')).toThrow('did you mean mW or MW?');
  });
});

describe('a slip', () => {
  it.each([
    ['paramters: {}', 'did you mean parameters?'],
    ['parameters: {szie: 4}', 'did you mean size?'],
    ['parameters: {size: {form: 2, to: 4}}', 'did you mean from?'],
    ['parameters: {size: {values: [2, 4]}}', 'did you mean value?'],
    ['parameters: {dataflow: dpi}', 'did you mean dip?'],
    ['parameters: {weight: bflaot16}', 'did you mean bf16?'],
    ['parameters: {weight: fp8}', /did you mean fp8e4m3 or fp8e5m2\?$/],
    ['parameters: {weight: float8_e4m3fnuz}', /only those of OCP are built$/],
    ['parameters: {weight: e5m2fnuz}', /only those of OCP are built$/],
    ['parameters: {weight: float8_e4m3}', 'also a format with infinities'],
    ['parameters: {multiplier: banana}', /\(got "banana"\)$/],
    ['workload: {model: mnist_mlp}', 'did you mean mnist-mlp?'],
    ['workload: {normalize: {mean: 0, sdt: 1}}', 'did you mean std?'],
    ['flow: {pdk: sky130}', 'did you mean sky130hd?'],
    ['search: {strategy: gird}', 'did you mean grid?'],
    ['objectives: [area]', 'did you mean area_um2?'],
    ['objectives: ["error:maximize"]', 'did you mean max?'],
    ['constraints: [acuracy > 0.9]', 'did you mean accuracy?'],
    ['constraints: [multipler = lmul]', 'did you mean multiplier?'],
    ['constraints: [flow.size = 4]', 'did you mean parameters.size?'],
    ['exclude: [{pipline: pe}]', 'did you mean pipeline?'],
    ['exclude: [{pipeline: ful}]', 'did you mean full?'],
    ['size: 4', 'size: is not known here; did you mean size under parameters?'],
    ['strategy: grid', 'did you mean strategy under search?'],
    ['search: {depth: none}', 'did you mean depth under flow?'],
    ['parameters: {clock_ns: 2}', 'did you mean clock_ns under flow?'],
    ['flow: {objectives: [error]}', 'did you mean objectives at the top level?'],
    ['Design: topopt', 'design: is given twice, as "design" and "Design"'],
    ['parameters: {size: 2, SIZE: 4}', 'parameters.size: is given twice'],
    ['exclude: [{size: 2, Size: 4}]', 'exclude[0].Size: is given twice'],
  ])('%s', async (text, message) => {
    await expect(read(`design: systolic\n${text}`)).rejects.toThrow(message);
  });

  it.each([
    ['design: sistolic', 'did you mean systolic?'],
    [`${VERILOG}parameters: {depth: 4}`, 'did you mean DEPTH?'],
    [`${VERILOG}constraints: [mode = a]`, 'did you mean MODE?'],
    [`${VERILOG}constraints: [Cycles > 1]`, 'did you mean cycles or CYCLES?'],
    [VERILOG.replace('fifo', 'FIFO'), 'did you mean fifo?'],
  ])('%j', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});
