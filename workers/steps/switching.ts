import { settingOf } from '../../explore/sweep/flow.ts';
import { technologyOf } from '../../flow/circuit/technology.ts';
import { cellTypesIn } from '../../flow/formats/netlist.ts';
import type { PdkReference } from '../../flow/pdk/pdk.ts';
import {
  readModules,
  type StoredLayout,
  storedLayout,
  type StoredNetlist,
  storedNetlist,
} from '../../flow/stored-netlist.ts';
import { runJob } from '../jobs/run.ts';
import type { SwitchingInput } from '../jobs/switching.ts';
import { loadPdk, pdkReference } from '../toolchain/pdks.ts';
import type { Step } from './step.ts';
import { readWorkloadFiles } from './workload-files.ts';
import { workloadJobInputs, type WorkloadJobInputs } from './workload-job.ts';

interface Inputs extends WorkloadJobInputs {
  netlist: StoredNetlist;
  layout?: StoredLayout;
  /** Chooses the wire-load model. */
  areaUm2: number;
  pdk: PdkReference;
  glitches: boolean;
}

/** Finds the latest netlist's toggles and energy by the cycle, so a clock sweep does that once. */
export const switching: Step<Inputs> = {
  name: 'activity',
  source: import.meta.url,

  async inputs(point, upstream) {
    const { synthesize, place_route: layout } = upstream;
    return {
      ...(await workloadJobInputs('switching', point, upstream)),
      netlist: storedNetlist(layout ?? synthesize!),
      layout: layout && storedLayout(layout),
      areaUm2: (layout ?? synthesize!).metrics.area_um2!,
      pdk: await pdkReference(point.flow.pdk),
      glitches: settingOf(point.flow, 'glitches'),
    };
  },

  async run(inputs, context) {
    const { code, design, parameters, rtl, workload, netlist, layout, areaUm2, glitches } = inputs;
    const modules = await readModules(netlist, context.artifacts);
    const types = new Set(modules.flatMap((text) => [...cellTypesIn(text)]));
    const { macros } = netlist;
    const input: SwitchingInput = {
      workload: workload.settings,
      modules,
      layout: layout && { ...layout, spef: String(await context.artifacts.get(layout.spef)) },
      technology: technologyOf(await loadPdk(inputs.pdk), { types, macros, areaUm2 }),
      glitches,
    };
    const files = await readWorkloadFiles(design, workload, context.artifacts);
    const output = await runJob('switching', code, { parameters, rtl, input, files }, context);
    const { energy, ...facts } = output.data;
    context.log(
      output.artifacts['activity.saif']
        ? `The netlist agrees with the RTL: ${JSON.stringify(facts)}\n`
        : `${design} offers no sample of its workload, so power is from default activity\n`,
    );
    return output;
  },
};
