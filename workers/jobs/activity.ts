import type { JsonObject } from '../../explore/json.ts';
import type { CellLogic } from '../activity/cells.ts';
import { simulateActivity } from '../activity/simulate-activity.ts';
import type { Macro } from '../eda/macro.ts';
import { parseNetlist } from '../eda/netlist.ts';
import type { Job } from './job.ts';

export interface ActivityInput extends JsonObject {
  workload: JsonObject;
  verilog: string;
  /** The netlists of a composed design's blocks. */
  blocks: string[];
  library: CellLogic[];
  macros: Macro[];
}

export const job: Job<ActivityInput> = ({ generator, top, parameters }, input, files) => {
  const { workload, verilog, blocks, library, macros } = input;
  if (!generator.sample || generator.hasSample?.(workload) === false) return { metrics: {} };
  const { saif, blockSaifs, facts } = simulateActivity(
    top,
    { netlist: parseNetlist(verilog), library, macros, blocks: blocks.map(parseNetlist) },
    (probe) => generator.sample!(probe, parameters, workload, files),
  );
  return { metrics: {}, artifacts: { 'activity.saif': saif, ...blockSaifs }, data: facts };
};
