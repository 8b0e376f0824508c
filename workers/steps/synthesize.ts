import type { JsonObject } from '../../common/json.ts';
import { measureArea } from '../../flow/synthesis/area.ts';
import { allCells, blockTypeOf, leastSparedCells } from '../../flow/synthesis/composition.ts';
import { writeNetlist } from '../../flow/formats/netlist.ts';
import { reaches } from '../../flow/memory/choice.ts';
import type { Pdk } from '../../flow/pdk/pdk.ts';
import { loadPdk, pdkReference } from '../toolchain/pdks.ts';
import { table } from '../../flow/plausibility.ts';
import { storeAll, type StoredBlock } from '../../flow/stored-netlist.ts';
import {
  type MappedBlock,
  type MappingSettings,
  synthesizeDesign,
} from '../../flow/synthesis/synthesis.ts';
import type { Memory } from '../../flow/synthesis/yosys-design.ts';
import { settingOf } from '../../explore/sweep/flow.ts';
import type { Step } from './step.ts';
import { toolVersion } from '../toolchain/index.ts';
import { flowContextOf } from './flow-context.ts';

interface Inputs extends MappingSettings, JsonObject {
  verilog: string;
  top: string;
}

/** Maps the RTL to library cells and macros. The clock plays no part, so a clock sweep maps once. */
export const synthesize: Step<Inputs> = {
  name: 'synthesize',
  source: import.meta.url,

  async inputs({ flow }, { elaborate }) {
    return {
      verilog: elaborate!.artifacts['design.v']!,
      top: elaborate!.data.top as string,
      pdk: await pdkReference(flow.pdk),
      strategy: flow.synthesis,
      clockGating: settingOf(flow, 'clock_gating'),
      macroThreshold: {
        words: settingOf(flow, 'macro_min_words'),
        bits: settingOf(flow, 'macro_min_bits'),
      },
      yosys: await toolVersion('yosys'),
      leastSparedCells,
    };
  },

  async run({ verilog, top, ...settings }, step) {
    const context = flowContextOf(step);
    const source = await context.artifacts.get(verilog);
    const { netlist, apart, macros, blocks, flipFlopMemories, runtime } = await synthesizeDesign(
      source,
      top,
      settings,
      context,
    );
    const pdk = await loadPdk(settings.pdk);
    const { metrics, report } = measureArea(allCells(netlist, apart), pdk, macros);
    const lacksMacros =
      !pdk.manifest.memory_scale &&
      flipFlopMemories.some((memory) => reaches(settings.macroThreshold, memory));
    if (lacksMacros) {
      context.log(`Warning: PDK ${pdk.name} has no memory_scale, so all memories are flip-flops\n`);
    }
    const isComposed = apart.length > 0;
    const modules = {
      'frame.v': writeNetlist(netlist),
      ...Object.fromEntries(apart.map((block) => [`${block.name}.v`, writeNetlist(block)])),
    };
    const files = {
      'netlist.v': Object.values(modules).join('\n'),
      ...(isComposed && modules),
      'area.rpt': report + blockReport(blocks, pdk) + memoryReport(flipFlopMemories),
    };
    const artifacts = await storeAll(files, context.artifacts);
    const stored = apart.map((block): StoredBlock => ({
      ...blockTypeOf(block),
      verilog: artifacts[`${block.name}.v`]!,
      instances: netlist.cells.filter(({ type }) => type === block.name).length,
    }));
    return {
      metrics,
      methods: {
        ...(macros.length > 0 && { memory: 'modelled macros' }),
        ...(lacksMacros && { memory: 'flip-flops, as the PDK has no memory_scale' }),
      },
      artifacts,
      data: { top, macros, ...(isComposed && { blocks: stored }) },
      runtime,
    };
  },
};

function memoryReport(memories: Memory[]): string {
  const rows = memories.map(({ name, words, width }) => [name, words, width].map(String));
  return rows.length > 0 ? table([['Memory in flip-flops', 'Words', 'Bits'], ...rows]) : '';
}

function blockReport(blocks: MappedBlock[], pdk: Pdk): string {
  const rows = blocks
    .filter(({ unit }) => unit.netlist.cells.length > 0)
    .map(({ module, instances, unit }) => {
      const { cells, area_um2 } = measureArea(unit.netlist.cells, pdk, unit.macros).metrics;
      return [`${module}, as in ${instances[0]!.name}`, instances.length, cells, area_um2].map(
        String,
      );
    });
  return rows.length > 0
    ? table([['Block', 'Instances', 'Cells each', 'Area each, µm²'], ...rows])
    : '';
}
