import { type AnalysisInputs, analyzeNetlist } from '../eda/analysis.ts';
import { analyzeComposed } from '../eda/composed-analysis.ts';
import { pdkReference } from '../eda/pdk.ts';
import { powerAt } from '../eda/power.ts';
import { rounded } from '../eda/report.ts';
import { storedNetlist } from '../eda/stored.ts';
import type { Step } from '../step.ts';
import { toolVersion } from '../toolchain/index.ts';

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

  async run({ clockNs, blockSaifs, ...inputs }, context) {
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
