import { fileURLToPath } from 'node:url';
import { families } from '../../designs/registry.ts';
import type { Configuration } from '../../explore/family.ts';
import { StepFailure } from '../../explore/failure.ts';
import type { JsonObject } from '../../explore/json.ts';
import { familyNamed } from '../../explore/space.ts';
import type { StepOutput } from '../../explore/step.ts';
import { type Bundle, bundleProgram } from '../code.ts';
import { filesOfJob } from '../reproducer/layout.ts';
import type { StepContext } from '../step.ts';
import type { JobRequest } from './job.ts';
import { askJobProcess } from './pool.ts';

/** The generator now makes other RTL than the point's earlier steps were given. */
export class StaleRtl extends StepFailure {
  constructor() {
    super(
      'mismatch',
      "the generator's RTL differs from what this point elaborated: either workers run " +
        'different versions of it, or it is not deterministic',
    );
  }
}

/** What a point's generator is given: its parameters, and the workload settings that are built in. */
export function generatorParameters({ design, parameters, workload }: Configuration): JsonObject {
  const { hardware = [] } = familyNamed(design, families);
  return { ...parameters, ...Object.fromEntries(hardware.map((name) => [name, workload[name]])) };
}

const bundles = new Map<string, Promise<Bundle>>();

/**
 * The module `workers/jobs/<job>.ts` with a family's generator, as they are on first use. A step
 * puts the digest among its inputs, and since this very bundle runs, the key cannot be stale.
 */
export function jobBundle(job: string, design: string): Promise<Bundle> {
  const name = `${job} ${design}`;
  let bundle = bundles.get(name);
  if (!bundle) {
    const generator = fileURLToPath(familyNamed(design, families).generator);
    bundle = bundleProgram(`
      import { generator } from ${JSON.stringify(generator)};
      import { job } from './workers/jobs/${job}.ts';
      import { serve } from './workers/jobs/host.ts';
      serve(job, generator);`);
    bundles.set(name, bundle);
    bundle.catch(() => bundles.delete(name));
  }
  return bundle;
}

/** Runs a job under the step's limits, and stores the files that it makes. */
export async function runJob(
  job: string,
  design: string,
  request: JobRequest,
  context: StepContext,
): Promise<StepOutput> {
  const bundle = await jobBundle(job, design);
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
  return { metrics, methods, data, artifacts, runtime: { node: process.version } };
}
