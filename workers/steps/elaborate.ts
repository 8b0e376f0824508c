import type { WorkloadFiles } from '../../designs/family.ts';
import type { JsonObject } from '../../common/json.ts';
import { artifactDigestIn } from '../../explore/sweep/upload.ts';
import { readSources } from '../../flow/synthesis/frontend.ts';
import { storeAll } from '../../flow/stored-netlist.ts';
import { familyOf } from '../families.ts';
import { generatorParameters, jobCode, runJob } from '../jobs/run.ts';
import type { Step } from './step.ts';
import type { Artifacts } from '../../flow/context.ts';
import { toolVersion } from '../toolchain/index.ts';
import { flowContextOf } from './flow-context.ts';

interface Inputs extends JsonObject {
  code: string;
  parameters: JsonObject;
  /** For hardware that Yosys reads: its version, and the sources' digests by role. */
  reading?: { yosys: string; sources: Record<string, string> };
}

export const elaborate: Step<Inputs> = {
  name: 'elaborate',
  source: null,

  async inputs(point) {
    const sources = familyOf(point.design).sources?.(point.workload);
    return {
      code: await jobCode('elaborate', point),
      parameters: generatorParameters(point),
      reading: sources && {
        yosys: await toolVersion('yosys'),
        sources: Object.fromEntries(
          Object.entries(sources).map(([role, upload]) => [role, artifactDigestIn(upload)!]),
        ),
      },
    };
  },

  async run({ code, parameters, reading }, context) {
    const job = (files: WorkloadFiles, wantsPlan?: true) =>
      runJob('elaborate', code, { parameters, input: {}, files, wantsPlan }, context);
    if (!reading) return job({});

    const { artifacts } = context;
    const plan = await job(await fetchAll(reading.sources, artifacts), true);
    const files = await fetchAll(plan.artifacts, artifacts);
    const { outputs, runtime } = await readSources(files, reading.yosys, flowContextOf(context));
    const imported = await storeAll(outputs, artifacts);
    const output = await job(await fetchAll(imported, artifacts));
    return {
      ...output,
      artifacts: { ...output.artifacts, ...imported },
      runtime: { ...output.runtime, ...runtime },
    };
  },
};

async function fetchAll(digests: Record<string, string>, artifacts: Artifacts) {
  const files: WorkloadFiles = {};
  for (const [name, digest] of Object.entries(digests)) files[name] = await artifacts.get(digest);
  return files;
}
