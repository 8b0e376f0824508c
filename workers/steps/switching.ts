import { cellTypesIn } from '../../flow/formats/netlist.ts';
import type { PdkReference } from '../../flow/pdk/pdk.ts';
import { loadPdk, pdkReference } from '../toolchain/pdks.ts';
import { storedNetlist, type StoredNetlist } from '../../flow/stored-netlist.ts';
import type { SwitchingInput } from '../jobs/switching.ts';
import { runJob } from '../jobs/run.ts';
import type { Step } from './step.ts';
import { readWorkloadFiles } from './workload-files.ts';
import { workloadJobInputs, type WorkloadJobInputs } from './workload-job.ts';

interface Inputs extends WorkloadJobInputs {
  netlist: StoredNetlist;
  pdk: PdkReference;
}

/** Counts the latest netlist's toggles by the cycle, so a clock sweep over one netlist counts once. */
export const switching: Step<Inputs> = {
  name: 'activity',
  source: import.meta.url,

  async inputs(point, upstream) {
    return {
      ...(await workloadJobInputs('switching', point, upstream)),
      netlist: storedNetlist(upstream.place_route ?? upstream.synthesize!),
      pdk: await pdkReference(point.flow.pdk),
    };
  },

  async run({ code, design, parameters, rtl, workload, netlist, pdk }, context) {
    const verilog = String(await context.artifacts.get(netlist.verilog));
    const blocks = await Promise.all(
      (netlist.blocks ?? []).map(async (block) =>
        String(await context.artifacts.get(block.verilog)),
      ),
    );
    const types = new Set([verilog, ...blocks].flatMap((text) => [...cellTypesIn(text)]));
    const { cells } = (await loadPdk(pdk)).library;
    const input: SwitchingInput = {
      workload: workload.settings,
      verilog,
      blocks,
      library: [...cells.values()]
        .filter(({ name }) => types.has(name))
        .map(({ name, inputs, outputs, flipFlop }) => ({ name, inputs, outputs, flipFlop })),
      macros: netlist.macros,
    };
    const files = await readWorkloadFiles(design, workload, context.artifacts);
    const output = await runJob('switching', code, { parameters, rtl, input, files }, context);
    context.log(
      output.artifacts['activity.saif']
        ? `The netlist agrees with the RTL: ${JSON.stringify(output.data)}\n`
        : `${design} offers no sample of its workload, so power will use default activity\n`,
    );
    return output;
  },
};
