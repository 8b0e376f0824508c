import type { Family } from '../family.ts';
import {
  parametersSchema,
  workloadSchema,
  type UnitParameters,
  type UnitWorkload,
} from './schema.ts';

export const floatUnit: Family<UnitParameters, UnitWorkload> = {
  name: 'float-unit',
  summary: 'One floating-point unit: L-Mul, an IEEE multiplier or an IEEE adder',
  parameters: parametersSchema,
  workload: workloadSchema,
  metrics: ['error', 'mean_relative_error', 'worst_relative_error', 'non_finite', 'cycles'],
  objectives: ['error', 'area_um2', 'delay_ns'],
  generator: new URL('generator.ts', import.meta.url),
};
