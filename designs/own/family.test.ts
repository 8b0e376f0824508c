import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { z } from 'zod';
import type { Configuration } from '../../explore/sweep/family.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { defineModule } from '../../rtl/index.ts';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';
import { elaborate } from '../../workers/steps/elaborate.ts';
import { simulate } from '../../workers/steps/simulate.ts';
import { loadDesigns, spaceOf } from '../registry.ts';
import { generatorOf } from './generator.ts';

afterAll(stopIdleJobProcesses);

const bench = new Workbench(scratchFolder());

function save(text: string, folder = scratchFolder(), name = 'design.js'): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const adder = (name: string) => `import { defineDesign, z } from 'ridgeline';
import { defineModule } from 'ridgeline/rtl';
import { offset } from './offset.ts';
export default defineDesign({
  name: '${name}',
  parameters: z.object({ fault: z.string().default('none') }),
  generate: ({ fault }) => defineModule('add', { x: 8 }, (m, { x }) =>
    ({ y: fault === 'undriven' ? m.wire('loose', 8) : x.add(offset) })),
  workload: {
    metrics: ['error'],
    run(chip) {
      chip.poke('x', 10);
      chip.step(3);
      return { error: Number(chip.peek('y')) };
    },
  },
});`;

async function loadAdder(name: string, folder = scratchFolder()) {
  save('export const offset: number = 1;', folder, 'offset.ts');
  await loadDesigns([save(adder(name), folder)]);
  return folder;
}

async function submit(design: string, parameters = {}) {
  const space = await spaceOf(parseSweep({ design, parameters }), () => Promise.resolve(undefined));
  return space.configurations[0]!;
}

async function measure({ flow, ...point }: Configuration) {
  const elaborated = await bench.run(elaborate, {}, flow, point);
  return (await bench.run(simulate, { elaborate: elaborated }, flow, point)).metrics;
}

it('gives equal figures to equal points of a design that keeps state in its module', async () => {
  const stateful = adder('stateful')
    .replace('export default', 'let runs = 0;\nexport default')
    .replace("'x', 10", "'x', 10 + runs++");
  const folder = scratchFolder();
  save('export const offset: number = 1;', folder, 'offset.ts');
  await loadDesigns([save(stateful, folder)]);
  const point = await submit('stateful');
  expect([(await measure(point)).error, (await measure(point)).error]).toEqual([11, 11]);
});

it('takes an edit of an imported file for new sweeps, and keeps older sweeps to their version', async () => {
  const folder = await loadAdder('edited');
  const before = await submit('edited');
  save('export const offset = 2;', folder, 'offset.ts');
  const after = await submit('edited');
  expect(await elaborate.inputs(after, {})).not.toEqual(await elaborate.inputs(before, {}));
  expect(await measure(after)).toEqual({ error: 12, cycles: 3 });
  expect(await measure(before)).toEqual({ error: 11, cycles: 3 });

  save('export const offset = ;', folder, 'offset.ts');
  await expect(submit('edited')).rejects.toThrow(`${join(folder, 'offset.ts')}:1: Unexpected ";"`);
  save('export const offset: number = 1;', folder, 'offset.ts');
  expect(await submit('edited')).toEqual(before);
});

it('blames the worker that lacks the design, or that version of it', async () => {
  await loadAdder('elsewhere');
  const point = await submit('elsewhere');
  for (const other of [{ design: 'absent' }, { workload: { digests: { design: 'older' } } }]) {
    await expect(measure({ ...point, ...other })).rejects.toMatchObject({
      failure: { kind: 'infrastructure' },
    });
  }
});

it("names the user's line in an error", async () => {
  await loadAdder('faulty');
  await expect(measure(await submit('faulty', { fault: 'undriven' }))).rejects.toThrow(
    'loose (design.js:8)',
  );
});

it.each([
  [0, { error: 1 }, 'took no cycle'],
  [1, { area_um2: 1 }, 'area_um2, which workload.metrics lacks'],
  [1, { error: NaN }, 'error is NaN'],
])('refuses a workload of %i cycles that gives %j', (cycles, metrics, message) => {
  const top = defineModule('through', { x: 1 }, (_, { x }) => ({ y: x }));
  const generator = generatorOf({
    name: 'through',
    parameters: z.object({}),
    generate: () => top,
    workload: {
      metrics: ['error'],
      run(chip) {
        chip.step(cycles);
        return metrics;
      },
    },
  });
  expect(() => generator.simulate(top, {}, {}, {})).toThrow(message);
});

it.each([
  ['export const design = 1;', 'export default defineDesign'],
  [
    "export default { name: 'a', parameters: {}, generate() {} };",
    'parameters: must be made by z.object',
  ],
  ['export default import.meta.url;', 'design.js:1: "import.meta"'],
  [
    "import { z } from 'ridgeline'; export default { name: 'systolic', parameters: z.object({}), generate() {} };",
    'that name is taken',
  ],
])('refuses to load %s', async (text, message) => {
  await expect(loadDesigns([save(text)])).rejects.toThrow(message);
});
