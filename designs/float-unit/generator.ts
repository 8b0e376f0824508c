import { BitSlicedSimulator } from '../../rtl/index.ts';
import type { Generator } from '../family.ts';
import { formats } from '../float/formats.ts';
import { latencyOf, runUnit } from './bench.ts';
import { errorMap } from './error-map.ts';
import { compare, errorMetrics } from './errors.ts';
import { drawOperands } from './operands.ts';
import { sampleUnit } from './sample.ts';
import type { UnitParameters, UnitWorkload } from './schema.ts';
import { buildStages, spanOf } from './unit.ts';

export const generator: Generator<UnitParameters, UnitWorkload> = {
  elaborate: (parameters) => buildStages(parameters, spanOf(parameters)),

  simulate(top, parameters, workload) {
    const format = formats[parameters.format];
    const simulator = new BitSlicedSimulator(top);
    const operands = drawOperands(format, workload);
    const results = runUnit(simulator, parameters, operands);
    return {
      metrics: {
        ...errorMetrics(compare(parameters, operands, results)),
        cycles: workload.samples + latencyOf(parameters),
      },
      artifacts: format.width === 8 ? errorMap(simulator, parameters) : {},
    };
  },

  sample: sampleUnit,
};
