import type { JsonObject } from '../common/json.ts';
import type { StepOutput } from '../explore/point/step.ts';
import type { Artifacts } from './context.ts';
import type { BlockType } from './synthesis/composition.ts';
import type { Macro } from './memory/macro.ts';

/** A netlist as `synthesize` or `place_route` stored it. */
export interface StoredNetlist extends JsonObject {
  verilog: string;
  top: string;
  macros: Macro[];
  /** In a composed design, the blocks that the netlist holds as cells. */
  blocks?: StoredBlock[];
}

export interface StoredBlock extends BlockType {
  verilog: string;
  instances: number;
}

/** The wires' parasitics, and the mean latency of any clock tree. */
export interface StoredLayout extends JsonObject {
  spef: string;
  latencyNs?: number;
}

export function storedLayout({ artifacts, data }: StepOutput): StoredLayout {
  return { spef: artifacts['wires.spef']!, latencyNs: data.clock_latency_ns as number | undefined };
}

export function storedNetlist({ artifacts, data }: StepOutput): StoredNetlist {
  return {
    verilog: artifacts['frame.v'] ?? artifacts['netlist.v']!,
    top: data.top as string,
    macros: data.macros as Macro[],
    blocks: data.blocks as StoredBlock[] | undefined,
  };
}

/** The Verilog of a netlist, and then of each of its blocks. */
export function readModules(
  { verilog, blocks = [] }: StoredNetlist,
  artifacts: Artifacts,
): Promise<string[]> {
  const digests = [verilog, ...blocks.map((block) => block.verilog)];
  return Promise.all(digests.map(async (digest) => String(await artifacts.get(digest))));
}

/** Stores files and returns their digests by name. */
export async function storeAll(
  files: Record<string, string>,
  artifacts: Artifacts,
): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  for (const [name, content] of Object.entries(files)) digests[name] = await artifacts.put(content);
  return digests;
}
