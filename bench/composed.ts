// Sets composed figures against those of the whole netlist, on designs small enough for both.
import { families } from '../designs/registry.ts';
import { expandSweep } from '../explore/sweep/space.ts';
import { parseSweep } from '../explore/sweep/sweep.ts';
import { leastSparedCells } from '../flow/synthesis/composition.ts';
import { figuresUnder } from '../testing/composed.ts';
import { percentOff, withWorkbench } from './workbench.ts';

const sweeps = [
  { design: 'systolic', parameters: { size: 8 } },
  {
    design: 'systolic',
    parameters: { size: 4, dataflow: 'os', multiplier: 'lmul' },
    flow: { clock_gating: true },
  },
  {
    design: 'topopt',
    parameters: { pes: 6, integer_bits: 4, fraction_bits: 11 },
    workload: { kernel: 'state-operator', grid: [4, 4, 4] },
  },
];

void withWorkbench(async (bench) => {
  for (const sweep of sweeps) {
    const clocked = parseSweep({ ...sweep, flow: { ...sweep.flow, clock_ns: 10 } });
    const point = expandSweep(clocked, families).configurations[0]!;
    const whole = (await figuresUnder(bench, point, Number.MAX_SAFE_INTEGER)).metrics;
    const composed = (await figuresUnder(bench, point, leastSparedCells)).metrics;
    const differences = (['area_um2', 'delay_ns', 'power_mw', 'glitch_power_mw'] as const).map(
      (metric) => [metric, percentOff(composed[metric]!, whole[metric]!)] as const,
    );
    console.log(
      JSON.stringify({ ...sweep, cells: whole.cells, ...Object.fromEntries(differences) }),
    );
  }
});
