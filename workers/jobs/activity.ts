import type { JsonObject } from '../../explore/json.ts';
import type { CellLogic } from '../activity/cells.ts';
import { simulateActivity } from '../activity/simulate-activity.ts';
import type { Macro } from '../eda/macro.ts';
import { parseNetlist } from '../eda/netlist.ts';
import type { Job } from './job.ts';

export interface ActivityInput extends JsonObject {
  workload: JsonObject;
  verilog: string;
  library: CellLogic[];
  macros: Macro[];
}

export const job: Job<ActivityInput> = ({ generator, top, parameters }, input, files) => {
  const { workload, verilog, library, macros } = input;
  if (!generator.sample) return { metrics: {} };
  const { saif, facts } = simulateActivity(
    top,
    { netlist: parseNetlist(verilog), library, macros },
    (probe) => generator.sample!(probe, parameters, workload, files),
  );
  return { metrics: {}, artifacts: { 'activity.saif': saif }, data: facts };
};
