import type { Family } from '../family.ts';
import { parametersSchema, type TopoptParameters } from './parameters.ts';
import { type TopoptWorkload, workloadFiles, workloadSchema, workloadUploads } from './workload.ts';

export const topopt: Family<TopoptParameters, TopoptWorkload> = {
  name: 'topopt',
  summary: 'A fixed-point vector processor for topology optimisation',
  parameters: parametersSchema,
  workload: workloadSchema,
  hardware: ['grid'],
  metrics: ['error', 'overflows', 'compliance', 'iterations', 'cycles', 'timed_cycles'],
  objectives: ['error', 'cycles', 'area_um2'],
  generator: new URL('generator.ts', import.meta.url),
  files: workloadFiles,
  uploads: workloadUploads,
};
