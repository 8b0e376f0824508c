import type { Configuration } from '../../explore/sweep/family.ts';
import type { StepName } from '../../explore/sweep/flow.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Limits, StepOutput } from '../../explore/point/step.ts';
import type { Artifacts, Memo } from '../../flow/context.ts';

/** The outputs of the steps that a step needs. */
export type Upstream = Partial<Record<StepName, StepOutput>>;

export interface StepContext {
  /** An empty folder of the step's own, removed afterwards. */
  folder: string;
  artifacts: Artifacts;
  memo: Memo;
  /** The deadline and memory cap, which the step hands to whatever it runs. */
  limits: Limits;
  /** Aborted on cancellation and shutdown: end every process and reject with its reason. */
  signal: AbortSignal;
  /** Appends to the step's log, which users can read while it runs. */
  log(text: string): void;
  /** Keeps the inputs of a tool's or job's run for the step's reproducer. */
  record?: (name: string, files: Record<string, Uint8Array | string>) => Promise<void>;
}

/**
 * One step on the way of a point. Its key is a digest of `inputs` and of the code that `source`
 * imports, and `run` sees nothing of the point but `inputs`: so equal keys mean equal results.
 */
export interface Step<Inputs extends JsonObject = JsonObject> {
  name: StepName;
  /**
   * The file that defines the step: `import.meta.url`. Null for a step that only runs a job, whose
   * bundle's digest is among its inputs; then one family's change leaves the others' results alone.
   */
  source: string | null;
  /**
   * Everything the result depends on: artifact digests, settings, tool versions, the PDK's digest.
   * Called for every point while planning, so it is quick and runs no tool.
   */
  inputs(point: Configuration, upstream: Upstream): Inputs | Promise<Inputs>;
  /** Throws `StepFailure` for a known cause. */
  run(inputs: Inputs, context: StepContext): Promise<StepOutput>;
}
