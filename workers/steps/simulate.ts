import type { JsonObject } from '../../explore/json.ts';
import { generatorParameters, jobCode, runJob } from '../jobs/run.ts';
import type { Step } from '../step.ts';
import { readWorkloadFiles, type WorkloadInput, workloadInput } from '../workload-files.ts';

interface Inputs extends JsonObject {
  code: string;
  design: string;
  parameters: JsonObject;
  rtl: string;
  workload: WorkloadInput;
}

export const simulate: Step<Inputs> = {
  name: 'simulate',
  source: null,
  async inputs(point, upstream) {
    const { design, workload } = point;
    return {
      code: await jobCode('simulate', point),
      design,
      parameters: generatorParameters(point),
      rtl: upstream.elaborate!.artifacts['design.v']!,
      workload: await workloadInput(design, workload, upstream.elaborate!),
    };
  },
  async run({ code, design, parameters, rtl, workload }, context) {
    const files = await readWorkloadFiles(design, workload, context.artifacts);
    return runJob('simulate', code, { parameters, rtl, input: workload.settings, files }, context);
  },
};
