import { runJob } from '../jobs/run.ts';
import type { Step } from './step.ts';
import { readWorkloadFiles } from './workload-files.ts';
import { workloadJobInputs, type WorkloadJobInputs } from './workload-job.ts';

export const simulate: Step<WorkloadJobInputs> = {
  name: 'simulate',
  source: null,
  inputs: (point, upstream) => workloadJobInputs('simulate', point, upstream),
  async run({ code, design, parameters, rtl, workload }, context) {
    const files = await readWorkloadFiles(design, workload, context.artifacts);
    return runJob('simulate', code, { parameters, rtl, input: workload.settings, files }, context);
  },
};
