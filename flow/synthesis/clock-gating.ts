import { StepFailure } from '../../explore/point/failure.ts';
import type { Pdk } from '../pdk/pdk.ts';

/** A gate's own clock pin costs about as much as one or two flip-flops', on every cycle. */
const leastGatedFlipFlops = 4;

/** The smallest integrated clock gate that may be used. */
function findClockGate({ name, library, unusable }: Pdk) {
  const gates = [...library.cells.values()].filter(({ clockGate }) => clockGate);
  const [smallest] = gates
    .filter((cell) => !unusable.has(cell.name))
    .sort((a, b) => (a.areaUm2 ?? Infinity) - (b.areaUm2 ?? Infinity));
  if (smallest) return { type: smallest.name, ...smallest.clockGate! };
  const reason =
    gates.length > 0
      ? `dont_use rules out ${gates.map((cell) => cell.name).join(', ')}`
      : 'none has a clock_gating_integrated_cell of latch_posedge or latch_posedge_precontrol';
  throw new StepFailure(
    'invalid',
    `flow.clock_gating needs a clock-gating cell, and PDK ${name} has no usable one: ${reason}`,
  );
}

/** Yosys passes that give one gate to each group of single-bit flip-flops with the same enable. */
export function gatingPasses(pdk: Pdk): string {
  const { type, enable, clock, output, test } = findClockGate(pdk);
  const tie = test === undefined ? '' : `-tie_lo ${test}`;
  return `
# A reset that overrides the enable must open the gate too.
dfflegalize -cell $_SDFFCE_????_ 01 t:$_SDFFE_*
opt_merge
clockgate -pos ${type} ${enable}:${clock}:${output} ${tie} -min_net_size ${leastGatedFlipFlops}
`;
}
