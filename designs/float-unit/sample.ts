import type { Probe } from '../family.ts';
import { formats } from '../float/formats.ts';
import { latencyOf, runUnit } from './bench.ts';
import { drawOperands } from './operands.ts';
import type { UnitParameters, UnitWorkload } from './schema.ts';

const mostPairs = 65_536;

/** Gives each lane a stretch of the operand stream, after enough of it to fill the pipeline. */
export function sampleUnit(
  probe: Probe,
  parameters: UnitParameters,
  workload: UnitWorkload,
): string {
  const { simulator } = probe;
  const { lanes } = simulator;
  const samples = Math.min(workload.samples, mostPairs);
  const { a, b } = drawOperands(formats[parameters.format], { ...workload, samples });
  const warmUp = latencyOf(parameters) + 1;
  const stretch = Math.ceil(samples / lanes);
  const dealt = (values: Uint32Array) =>
    Uint32Array.from({ length: (warmUp + stretch) * lanes }, (_, at) => {
      const [cycle, lane] = [Math.floor(at / lanes), at % lanes];
      return values[(lane * stretch + cycle) % samples]!;
    });
  probe.measure(
    () => runUnit(simulator, parameters, { a: dealt(a), b: dealt(b) }),
    (cycle) => (cycle >= warmUp && cycle < warmUp + stretch ? 1 : 0),
  );
  return `${samples} of ${workload.samples} operand pairs`;
}
