/** Our energy of a unit beside what Icarus with SDF and OpenSTA make of the same netlist and vectors. */
import type { Probe } from '../designs/family.ts';
import { parseNetlist } from '../flow/formats/netlist.ts';
import { wireLoadOf } from '../flow/pdk/wire-load.ts';
import { cycleEnergy, totalOf } from '../flow/power/power.ts';
import { storedNetlist } from '../flow/stored-netlist.ts';
import { simulateSwitching } from '../flow/switching/simulate-switching.ts';
import { toSaif } from '../flow/switching/to-saif.ts';
import { type Module, toVerilog } from '../rtl/index.ts';
import { flowContextOf } from '../workers/steps/flow-context.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { toolVersion } from '../workers/toolchain/index.ts';
import { loadPdk, pdkReference } from '../workers/toolchain/pdks.ts';
import { dumpWithDelays } from './icarus-timing.ts';
import { runVectors, type Vector } from './icarus.ts';
import { powerFromOpenSta, sdfOf } from './opensta-power.ts';
import type { FlowSettings, Workbench } from './physical.ts';
import { timedNetlist } from './power.ts';

/** Long enough for any of the units to settle. */
const PERIOD_NS = 200;

export async function checkGlitches(
  bench: Workbench,
  top: Module,
  vectors: Vector[],
  flow: FlowSettings = {},
) {
  const elaborate = await bench.elaborated(toVerilog(top), top.name);
  const mapped = await bench.run(synthesize, { elaborate }, flow);
  const verilog = bench.text(mapped, 'netlist.v');
  const areaUm2 = mapped.metrics.area_um2!;
  const design = await timedNetlist(verilog, { pdk: flow.pdk, areaUm2 });
  const sample = (probe: Probe) => {
    runVectors(probe.simulator, vectors.slice(0, 1));
    probe.measure(() => runVectors(probe.simulator, vectors.slice(1)));
    return 'given vectors';
  };
  const { activities, samplingError } = simulateSwitching(top, design, sample, { glitches: true });
  const energy = cycleEnergy(design, activities);
  const { internalFj, switchingFj, leakageMw } = totalOf(energy.byKind);

  const reference = await pdkReference(flow.pdk ?? 'nangate45');
  const pdk = await loadPdk(reference);
  const inputs = {
    netlist: storedNetlist(mapped),
    wireLoad: wireLoadOf(pdk, areaUm2),
    pdk: reference,
    openroad: await toolVersion('openroad'),
  };
  const context = async () => flowContextOf(await bench.context('analyze'));
  const sdf = await sdfOf(inputs, await context());
  const vcd = dumpWithDelays(parseNetlist(verilog), pdk.library, sdf, vectors, PERIOD_NS);
  const saif = toSaif(design.frame.circuit, activities[0]!);
  return {
    ours: {
      // No outside tool has the clock tree that we estimate.
      fj: internalFj + switchingFj - energy.byKind.clock.switchingFj,
      glitchFj: energy.glitchFj!,
      leakageMw,
      samplingError: samplingError!,
    },
    onOurToggles: await powerFromOpenSta(inputs, await context(), { saif }),
    onIcarusToggles: await powerFromOpenSta(inputs, await context(), { vcd, periodNs: PERIOD_NS }),
  };
}
