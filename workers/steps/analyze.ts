import { timeComposed } from '../../flow/analysis/composed-timing.ts';
import type { TimingInputs } from '../../flow/analysis/timing.ts';
import { wireLoadOf } from '../../flow/pdk/wire-load.ts';
import { rounded } from '../../flow/plausibility.ts';
import { type CycleEnergy, powerAt } from '../../flow/power/power.ts';
import { storedLayout, storedNetlist } from '../../flow/stored-netlist.ts';
import { StaleUpstream } from '../jobs/run.ts';
import { toolVersion } from '../toolchain/index.ts';
import { pdkReference } from '../toolchain/pdks.ts';
import { flowContextOf } from './flow-context.ts';
import type { Step } from './step.ts';

interface Inputs extends TimingInputs {
  /** Chooses the wire-load model. */
  areaUm2: number;
  energy?: CycleEnergy;
  clockNs?: number;
}

/** Delay, slack and power of the latest netlist, at the given clock or else at its own delay. */
export const analyze: Step<Inputs> = {
  name: 'analyze',
  source: import.meta.url,

  async inputs({ flow }, { synthesize, place_route: layout, activity }) {
    return {
      netlist: storedNetlist(layout ?? synthesize!),
      layout: layout && storedLayout(layout),
      areaUm2: (layout ?? synthesize!).metrics.area_um2!,
      energy: activity!.data.energy as CycleEnergy | undefined,
      pdk: await pdkReference(flow.pdk),
      openroad: await toolVersion('openroad'),
      clockNs: flow.clock_ns,
    };
  },

  async run({ clockNs, energy, areaUm2, ...inputs }, step) {
    if (!energy) {
      throw new StaleUpstream(
        "this point's activity is from a release that found power another way",
      );
    }
    const context = flowContextOf(step);
    const wireLoad = inputs.layout
      ? undefined
      : wireLoadOf(await context.loadPdk(inputs.pdk), areaUm2);
    const { delayNs, artifacts, runtime } = await timeComposed({ ...inputs, wireLoad }, context);
    const periodNs = clockNs ?? delayNs;
    const { metrics, report } = powerAt(periodNs, energy);
    context.log(report);
    return {
      metrics: {
        delay_ns: delayNs,
        ...(clockNs !== undefined && { slack_ns: rounded(clockNs - delayNs) }),
        ...metrics,
      },
      methods: {
        power: energy.isSimulated ? 'simulated' : 'default',
        ...(energy.glitchFj !== undefined && { glitches: 'counted' }),
        clock_tree: inputs.layout ? 'placed' : 'estimated',
        ...(inputs.netlist.blocks && { figures: 'composed' }),
      },
      artifacts: { ...artifacts, 'power.rpt': await context.artifacts.put(report) },
      data: { period_ns: periodNs },
      runtime,
    };
  },
};
