import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { InputError } from '../../common/input-error.ts';
import { isRecord, type JsonObject } from '../../common/json.ts';
import type { Family, GeneratorProgram } from '../family.ts';
import { defineDesign, type Design } from './define.ts';
import { evaluate, publicModules, type Snapshot, takeSnapshot } from './snapshot.ts';

const digestsSetting = z
  .strictObject({ design: z.string() })
  .optional()
  .describe(
    "The version of the design's file that a point runs. Submission fills it in, or checks it",
  );

interface Version {
  snapshot: Snapshot;
  family: Family;
}

/**
 * The family of a file that the operator has loaded. A sweep takes the file as it is when the
 * sweep is submitted, and keeps to that version however the file is edited meanwhile.
 */
export async function loadFamily(file: string): Promise<Family> {
  const programs = new Map<string, GeneratorProgram>();
  let latest = await read();
  const { name } = latest.family;

  async function read(): Promise<Version> {
    try {
      const snapshot = await takeSnapshot(file);
      const design = await evaluate(snapshot, file);
      if (!isRecord(design)) throw new Error('it must `export default defineDesign({…})`');
      const schema = schemaOf(defineDesign(design as unknown as Design), snapshot.digest);
      programs.set(snapshot.digest, programOf(snapshot));
      return { snapshot, family: { ...schema, generator, current } };
    } catch (error) {
      throw InputError.at('', `Cannot load the design in ${file}: ${messageOf(error)}`);
    }
  }

  async function current(): Promise<Family> {
    if (latest.snapshot.isCurrent()) return latest.family;
    const version = await read();
    if (version.family.name !== name) {
      const change = `${file} was loaded as ${name}, and now defines ${version.family.name}`;
      throw InputError.at('', `${change}: restart Ridgeline to rename a design`);
    }
    latest = version;
    return version.family;
  }

  async function generator({ digests }: JsonObject): Promise<GeneratorProgram> {
    const { design: version } = digests as { design: string };
    // A file that no longer loads is not the version that is wanted.
    if (!programs.has(version)) await current().catch(() => undefined);
    const program = programs.get(version);
    if (program) return program;
    throw new StepFailure(
      'infrastructure',
      `this worker's ${file} is not the version of ${name} that the sweep was submitted with: ` +
        'submit it again, and give the API and all workers the same files',
    );
  }

  return latest.family;
}

function schemaOf(design: Design, version: string): Omit<Family, 'generator'> {
  const { name, workload } = design;
  const metrics = workload?.metrics ?? [];
  const quality = metrics.filter((metric) => metric === 'error' || metric === 'accuracy');
  const parameters = design.parameters as Family['parameters'];
  const settings = (workload?.settings ?? z.object({})).safeExtend({ digests: digestsSetting });
  // Throws for a bigint, a date or the like, which neither a sweep file nor the database holds.
  for (const schema of [parameters, settings]) z.toJSONSchema(schema);
  return {
    name,
    version,
    summary: design.summary ?? 'A design that the operator has loaded',
    parameters,
    workload: settings,
    metrics: workload ? [...metrics, 'cycles'] : [],
    objectives: design.objectives ?? [...quality, 'area_um2', workload ? 'energy_uj' : 'delay_ns'],
    uploads: {
      settings: {},
      bind(given) {
        if (isRecord(given.digests) && given.digests.design !== version) {
          throw InputError.at('workload.digests.design', `is not that of ${name} now`);
        }
        return { ...given, digests: { design: version } };
      },
    },
  };
}

function programOf({ code, digest }: Snapshot): GeneratorProgram {
  return {
    id: digest,
    entry: `
      import { generatorOf } from './designs/own/generator.ts';
      import design from 'design';
      const generator = generatorOf(design);`,
    modules: { design: code },
    aliases: Object.fromEntries(
      Object.entries(publicModules).map(([name, url]) => [name, fileURLToPath(url)]),
    ),
  };
}
