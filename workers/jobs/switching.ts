import type { JsonObject } from '../../common/json.ts';
import type { CellLogic } from '../../flow/switching/cells.ts';
import { simulateSwitching } from '../../flow/switching/simulate-switching.ts';
import type { Macro } from '../../flow/memory/macro.ts';
import { parseNetlist } from '../../flow/formats/netlist.ts';
import type { Job } from './job.ts';

export interface SwitchingInput extends JsonObject {
  workload: JsonObject;
  verilog: string;
  /** The netlists of a composed design's blocks. */
  blocks: string[];
  library: CellLogic[];
  macros: Macro[];
}

export const job: Job<SwitchingInput> = ({ generator, top, parameters }, input, files) => {
  const { workload, verilog, blocks, library, macros } = input;
  if (!generator.sample || generator.hasSample?.(workload) === false) return { metrics: {} };
  const { saif, blockSaifs, facts } = simulateSwitching(
    top,
    { netlist: parseNetlist(verilog), library, macros, blocks: blocks.map(parseNetlist) },
    (probe) => generator.sample!(probe, parameters, workload, files),
  );
  return { metrics: {}, artifacts: { 'activity.saif': saif, ...blockSaifs }, data: facts };
};
