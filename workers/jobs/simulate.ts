import type { Job } from './job.ts';

export const job: Job = ({ generator, top, parameters }, workload, files) =>
  generator.simulate(top, parameters, workload, files);
