import { fileURLToPath } from 'node:url';
import type { GeneratorProgram } from '../../designs/family.ts';
import type { Configuration } from '../../explore/sweep/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import { type Bundle, bundleProgram } from '../planning/bundle.ts';
import { familyOf } from '../families.ts';
import { filesOfJob } from '../reproducer/run-files.ts';
import type { StepContext } from '../steps/step.ts';
import type { JobRequest } from './job.ts';
import { askJobProcess } from './pool.ts';

/** What a point's earlier steps made no longer serves, so the point starts over. */
export class StaleUpstream extends StepFailure {
  constructor(message: string) {
    super('mismatch', message);
  }
}

/** The generator now makes other RTL than the point's earlier steps were given. */
export class StaleRtl extends StaleUpstream {
  constructor() {
    super(
      "the generator's RTL differs from what this point elaborated: either workers run " +
        'different versions of it, or it is not deterministic',
    );
  }
}

/** What a point's generator is given: its parameters, and the workload settings that are built in. */
export function generatorParameters({ design, parameters, workload }: Configuration): JsonObject {
  const { hardware = [] } = familyOf(design);
  return { ...parameters, ...Object.fromEntries(hardware.map((name) => [name, workload[name]])) };
}

const latest = new Map<string, Promise<Bundle>>();
const bundles = new Map<string, Bundle>();

/**
 * Bundles `workers/jobs/<job>.ts` with a point's generator, as they are on disk now. A step puts
 * the digest among its inputs, and since this very bundle runs, the key cannot be stale.
 */
export async function jobCode(job: string, point: Configuration): Promise<string> {
  const program = await generatorProgram(point);
  const name = `${job} ${program.id}`;
  const known = latest.get(name);
  const isOutdated = !known || (await known).isOutdated();
  // Of the many that find it outdated at one moment, the first bundles it anew.
  if (isOutdated && latest.get(name) === known) {
    const main = `${program.entry}
      import { job } from './workers/jobs/${job}.ts';
      import { serve } from './workers/jobs/host.ts';
      serve(job, generator);`;
    const bundling = bundleProgram(main, program);
    latest.set(name, bundling);
    bundling.catch(() => latest.delete(name));
  }
  const bundle = await latest.get(name)!;
  bundles.set(bundle.digest, bundle);
  return bundle.digest;
}

async function generatorProgram({ design, workload }: Configuration): Promise<GeneratorProgram> {
  const { generator } = familyOf(design);
  if (!(generator instanceof URL)) return generator(workload);
  const entry = `import { generator } from ${JSON.stringify(fileURLToPath(generator))};`;
  return { id: design, entry };
}

/** Runs what `jobCode` has bundled, under the step's limits, and stores the files that it makes. */
export async function runJob(
  job: string,
  code: string,
  request: JobRequest,
  context: StepContext,
): Promise<StepOutput> {
  const bundle = bundles.get(code)!;
  await context.record?.(job, filesOfJob(bundle, request));
  const reply = await askJobProcess(job, bundle, request, context);
  if ('staleRtl' in reply) throw new StaleRtl();
  if ('failure' in reply) {
    const { kind, message, ...detail } = reply.failure;
    throw new StepFailure(kind, message, detail);
  }

  const { metrics, methods = {}, data = {}, artifacts: files = {} } = reply.result;
  const artifacts: StepOutput['artifacts'] = {};
  for (const [name, content] of Object.entries(files)) {
    artifacts[name] = await context.artifacts.put(content);
  }
  const engine = reply.engines?.join(', ');
  const runtime = { node: process.version, ...(engine && { engine }) };
  return { metrics, methods, data, artifacts, runtime };
}
