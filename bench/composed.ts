// Sets composed figures against those of the whole netlist, on a design small enough for both.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { families } from '../designs/registry.ts';
import { expandSweep } from '../explore/sweep/space.ts';
import { parseSweep } from '../explore/sweep/sweep.ts';
import { leastSparedCells } from '../flow/synthesis/composition.ts';
import { figuresUnder } from '../testing/composed.ts';
import { Workbench } from '../testing/physical.ts';

const sweep = parseSweep({
  design: 'topopt',
  parameters: { pes: 6, integer_bits: 4, fraction_bits: 11 },
  workload: { kernel: 'state-operator', grid: [4, 4, 4] },
  flow: { clock_ns: 10 },
});
const point = expandSweep(sweep, families).configurations[0]!;
const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
try {
  const bench = new Workbench(folder);
  const whole = (await figuresUnder(bench, point, 1e9)).metrics;
  const composed = (await figuresUnder(bench, point, leastSparedCells)).metrics;
  for (const metric of ['cells', 'area_um2', 'delay_ns', 'power_mw'] as const) {
    const difference = `${(100 * (composed[metric]! / whole[metric]! - 1)).toFixed(2)}%`;
    console.log(
      JSON.stringify({ metric, whole: whole[metric], composed: composed[metric], difference }),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
