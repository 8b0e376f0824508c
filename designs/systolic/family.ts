import type { Family } from '../family.ts';
import { parametersSchema, resolveParameters, type SystolicParameters } from './parameters.ts';
import { workloadFiles, workloadSchema, workloadUploads, type Workload } from './workload.ts';

export const systolic: Family<SystolicParameters, Workload> = {
  name: 'systolic',
  summary: 'A systolic-array accelerator for neural networks, with IEEE, L-Mul or int8 multipliers',
  parameters: parametersSchema,
  resolve: resolveParameters,
  workload: workloadSchema,
  metrics: [
    'accuracy',
    'accuracy_low',
    'accuracy_high',
    'float_accuracy',
    'agreement',
    'error',
    'non_finite',
    'cycles',
    'utilisation',
    'io_bytes',
    'dram_bytes',
    'stall_cycles',
  ],
  objectives: ['error', 'area_um2', 'energy_uj'],
  generator: new URL('generator.ts', import.meta.url),
  files: workloadFiles,
  uploads: workloadUploads,
};
