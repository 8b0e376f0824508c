import type { JsonObject } from '../common/json.ts';
import type { StepOutput } from '../explore/point/step.ts';
import type { Pdk, PdkReference } from './pdk/pdk.ts';
import type { Plan, PlanResult } from './tool-run.ts';

/** Content-addressed files, shared by all workers. */
export interface Artifacts {
  /** Stores the content and returns its digest. */
  put(content: Uint8Array | string): Promise<string>;
  get(digest: string): Promise<Buffer>;
}

/** Results of parts of a step (one module's netlist, say), shared between points. */
export interface Memo {
  /** Returns what is stored under `inputs`, or computes and stores it, once across all workers. */
  once(inputs: JsonObject, compute: () => Promise<StepOutput>): Promise<StepOutput>;
}

/** All that the flow needs of whoever runs it. */
export interface FlowContext {
  artifacts: Artifacts;
  memo: Memo;
  log(text: string): void;
  loadPdk(reference: PdkReference): Promise<Pdk>;
  /** Runs a plan in a new folder of the given name. `onLog` sees the tool's output as it comes. */
  runPlan<Output extends string>(
    name: string,
    plan: Plan<Output>,
    version: string,
    onLog?: (text: string) => void,
  ): Promise<PlanResult<Output>>;
}
