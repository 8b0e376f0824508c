// Sets composed figures against those of the whole netlist, on designs small enough for both.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { families } from '../designs/registry.ts';
import { expandSweep } from '../explore/space.ts';
import { parseSweep } from '../explore/sweep.ts';
import { figuresUnder } from '../testing/composed.ts';
import { Workbench } from '../testing/physical.ts';

const sweeps = {
  systolic: { parameters: { size: 4 }, workload: { samples: 256 } },
  topopt: {
    parameters: { pes: 6, integer_bits: 5, fraction_bits: 12 },
    workload: { kernel: 'state-operator', grid: [4, 4, 4] },
  },
};

const [design, sweep] = Object.entries(sweeps).find(([name]) => name === process.argv[2]) ?? [];
if (!sweep) throw new Error(`Usage: tsx bench/composed.ts ${Object.keys(sweeps).join('|')}`);
const { configurations } = expandSweep(
  parseSweep({ design, ...sweep, flow: { clock_ns: 10 } }),
  families,
);
const folder = mkdtempSync(join(tmpdir(), 'ridgeline-bench-'));
try {
  const bench = new Workbench(folder);
  const whole = (await figuresUnder(bench, configurations[0]!, Number.MAX_SAFE_INTEGER)).metrics;
  const composed = (await figuresUnder(bench, configurations[0]!, whole.cells! / 2)).metrics;
  for (const metric of ['cells', 'area_um2', 'delay_ns', 'power_mw', 'leakage_mw'] as const) {
    const difference = `${(100 * (composed[metric]! / whole[metric]! - 1)).toFixed(2)}%`;
    console.log(
      JSON.stringify({ metric, whole: whole[metric], composed: composed[metric], difference }),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
