/**
 * Our energy beside Icarus with SDF and OpenSTA, on three bf16 units and the given PDKs:
 * `tsx bench/glitches.ts [PDK…]`.
 */
import { checkGlitches } from '../testing/glitch-check.ts';
import { glitchUnits } from '../testing/glitch-units.ts';
import { percentOff, withWorkbench } from './workbench.ts';

const CYCLES = 200;
const pdks = process.argv.length > 2 ? process.argv.slice(2) : ['nangate45'];

void withWorkbench(async (bench) => {
  for (const pdk of pdks) {
    for (const [unit, build] of Object.entries(glitchUnits)) {
      const { top, vectors } = build(CYCLES);
      const { ours, onOurToggles, onIcarusToggles } = await checkGlitches(bench, top, vectors, {
        pdk,
      });
      const row = {
        pdk,
        unit,
        fj: Number(ours.fj.toPrecision(4)),
        glitches: `${((100 * ours.glitchFj) / ours.fj).toFixed(0)}%`,
        // The first tests our delays and simulator alone, and the second our sum of the tables.
        togglesAgainstIcarus: percentOff(onOurToggles.fj, onIcarusToggles.fj),
        sumAgainstOpenSta: percentOff(ours.fj, onOurToggles.fj),
        leakageAgainstOpenSta: percentOff(ours.leakageMw, onOurToggles.leakageMw),
      };
      console.log(JSON.stringify(row));
    }
  }
});
