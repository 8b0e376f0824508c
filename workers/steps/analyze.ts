import { type AnalysisInputs, analyzeNetlist } from '../../flow/analysis/analysis.ts';
import { analyzeComposed } from '../../flow/analysis/composed-analysis.ts';
import { pdkReference } from '../toolchain/pdks.ts';
import { powerAt } from '../../flow/analysis/power.ts';
import { rounded } from '../../flow/plausibility.ts';
import { storedNetlist } from '../../flow/stored-netlist.ts';
import type { Step } from './step.ts';
import { toolVersion } from '../toolchain/index.ts';
import { flowContextOf } from './flow-context.ts';

interface Inputs extends AnalysisInputs {
  /** In a composed design, each block's activity. */
  blockSaifs?: string[];
  clockNs?: number;
}

/** Delay, slack and power of the latest netlist, at the given clock or else at its own delay. */
export const analyze: Step<Inputs> = {
  name: 'analyze',
  source: import.meta.url,

  async inputs({ flow }, { synthesize, place_route: layout, activity }) {
    const netlist = storedNetlist(layout ?? synthesize!);
    return {
      netlist,
      layout: layout && {
        spef: layout.artifacts['wires.spef']!,
        latencyNs: layout.data.clock_latency_ns as number | undefined,
      },
      saif: activity?.artifacts['activity.saif'],
      blockSaifs: netlist.blocks?.flatMap(({ name }) => activity?.artifacts[`${name}.saif`] ?? []),
      pdk: await pdkReference(flow.pdk),
      openroad: await toolVersion('openroad'),
      clockNs: flow.clock_ns,
    };
  },

  async run({ clockNs, blockSaifs, ...inputs }, step) {
    const context = flowContextOf(step);
    const { delayNs, power, artifacts, runtime } = blockSaifs
      ? await analyzeComposed(inputs, blockSaifs, context)
      : await analyzeNetlist(inputs, context);
    const periodNs = clockNs ?? delayNs;
    const { metrics, report } = powerAt(periodNs, power);
    context.log(report);
    return {
      metrics: {
        delay_ns: delayNs,
        ...(clockNs !== undefined && { slack_ns: rounded(clockNs - delayNs) }),
        ...metrics,
      },
      methods: { power: inputs.saif ? 'simulated' : 'default' },
      artifacts: { ...artifacts, 'power.rpt': await context.artifacts.put(report) },
      data: { period_ns: periodNs },
      runtime,
    };
  },
};
