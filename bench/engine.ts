/** The bit-sliced engine on the 8×8 bf16 array, without a testbench: `tsx bench/engine.ts`. */
import { BitSlicedSimulator } from '../rtl/index.ts';
import { chipFor } from '../testing/systolic.ts';
import { cpuSeconds } from './cpu.ts';

const cycles = 2000;

const rows = (['ieee', 'lmul'] as const).map((multiplier) => {
  const { top, parameters } = chipFor({ multiplier });
  const simulator = new BitSlicedSimulator(top);
  const seconds = Math.min(
    ...Array.from({ length: 20 }, () => cpuSeconds(() => simulator.step(cycles))),
  );
  const elementCycles = cycles * simulator.lanes * parameters.size ** 2;
  return {
    multiplier,
    'CPU seconds for 1e9 PE-cycles': ((1e9 * seconds) / elementCycles).toFixed(1),
  };
});
console.table(rows);
