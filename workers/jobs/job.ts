import type { Generator, Measurement, WorkloadFiles } from '../../designs/family.ts';
import type { Failure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Module } from '../../rtl/index.ts';

/**
 * A job is the part of a step that runs a family's code. That is heavy and synchronous, so it runs
 * in a process of its own, where it can be measured and killed. Its module exports it as `job`.
 */
export type Job<Input = JsonObject> = (
  design: Elaborated,
  input: Input,
  files: WorkloadFiles,
) => JobResult;

interface Elaborated {
  generator: Generator;
  parameters: JsonObject;
  top: Module;
  verilog: string;
}

export interface JobResult extends Measurement {
  data?: JsonObject;
}

export interface JobRequest {
  parameters: JsonObject;
  /** The digest of the Verilog that the point's other steps were given. */
  rtl?: string;
  /** Asks for the generator's reading plan, as artifacts, in place of the job. */
  wantsPlan?: boolean;
  input: JsonObject;
  files: WorkloadFiles;
}

export type JobReply =
  | { result: JobResult; engines?: string[]; residentMb: number }
  | { failure: Failure }
  | { staleRtl: true };
