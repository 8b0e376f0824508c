import type { Configuration } from '../../explore/sweep/family.ts';
import type { JsonObject } from '../../common/json.ts';
import { generatorParameters, jobCode } from '../jobs/run.ts';
import type { Upstream } from './step.ts';
import { type WorkloadInput, workloadInput } from './workload-files.ts';

/** What the result of any job that runs a point's workload depends on. */
export interface WorkloadJobInputs extends JsonObject {
  code: string;
  design: string;
  parameters: JsonObject;
  rtl: string;
  workload: WorkloadInput;
}

export async function workloadJobInputs(
  job: string,
  point: Configuration,
  upstream: Upstream,
): Promise<WorkloadJobInputs> {
  const { design, workload } = point;
  return {
    code: await jobCode(job, point),
    design,
    parameters: generatorParameters(point),
    rtl: upstream.elaborate!.artifacts['design.v']!,
    workload: await workloadInput(design, workload, upstream.elaborate!),
  };
}
