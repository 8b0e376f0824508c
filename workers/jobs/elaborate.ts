import type { Job } from './job.ts';

export const job: Job = ({ top, verilog }) => ({
  metrics: {},
  artifacts: { 'design.v': verilog },
  data: { top: top.name },
});
