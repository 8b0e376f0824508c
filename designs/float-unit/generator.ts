import { BitSlicedSimulator } from '../../rtl/index.ts';
import type { Generator } from '../family.ts';
import { formats } from '../float/formats.ts';
import { type OperandPairs, runUnit } from './bench.ts';
import { checkResults, measureLatency } from './check.ts';
import { errorMap } from './error-map.ts';
import { compare, type Comparison, errorMetrics } from './errors.ts';
import { drawOperands } from './operands.ts';
import { sampleUnit } from './sample.ts';
import type { UnitParameters, UnitWorkload } from './schema.ts';
import { buildStages, spanOf } from './unit.ts';

export const generator: Generator<UnitParameters, UnitWorkload> = {
  elaborate: (parameters) => buildStages(parameters, spanOf(parameters)),

  simulate(top, parameters, workload) {
    const format = formats[parameters.format];
    const simulator = new BitSlicedSimulator(top);
    const latency = measureLatency(simulator, parameters);
    function run(operands: OperandPairs): Comparison {
      const results = runUnit(simulator, parameters, operands, latency);
      checkResults(parameters, operands, results);
      return compare(parameters, operands, results);
    }
    return {
      metrics: {
        ...errorMetrics(run(drawOperands(format, workload))),
        // The check has shown that each lane takes a pair every cycle.
        cycles: workload.samples + latency,
      },
      artifacts: format.width === 8 ? errorMap(parameters, run) : {},
    };
  },

  sample: sampleUnit,
};
