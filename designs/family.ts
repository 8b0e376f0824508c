import type { FamilySchema } from '../explore/family.ts';
import type { JsonObject } from '../explore/json.ts';
import type { Methods, Metrics } from '../explore/metrics.ts';
import type { Module } from '../rtl/index.ts';

/** A design family as the registry knows it. */
export interface Family<
  Parameters extends JsonObject = JsonObject,
  Workload extends JsonObject = JsonObject,
> extends FamilySchema<Parameters, Workload> {
  /**
   * The module that exports `generator`. Workers bundle it, run the bundle in a process of its own
   * and key results by the bundle's digest, so its code must not locate files by `import.meta`.
   */
  generator: URL;
  /** The files a workload reads, by role. Their contents are part of the `simulate` step's key. */
  files?(workload: Workload): Record<string, URL>;
}

/** The contents of `Family.files`, under the same roles. */
export type WorkloadFiles = Record<string, Uint8Array>;

export interface Measurement {
  metrics: Metrics;
  methods?: Methods;
  artifacts?: Record<string, Uint8Array | string>;
}

/** A family's hardware. Both functions are pure, and throw `StepFailure` for a known cause. */
export interface Generator<Parameters = JsonObject, Workload = JsonObject> {
  elaborate(parameters: Parameters): Module;
  /** Runs the workload on `top`, which `elaborate` made from the same parameters. */
  simulate(
    top: Module,
    parameters: Parameters,
    workload: Workload,
    files: WorkloadFiles,
  ): Measurement;
}
