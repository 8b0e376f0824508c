import type { FamilySchema } from '../explore/family.ts';
import type { JsonObject } from '../explore/json.ts';
import type { Methods, Metrics } from '../explore/metrics.ts';
import type { NamedFile, UploadKind } from '../explore/upload.ts';
import type { Module, Simulator } from '../rtl/index.ts';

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
  /**
   * The workload settings that are built into the hardware, such as a size of its memories. The
   * generator finds them among its parameters, and each value is elaborated and synthesised apart.
   */
  hardware?: readonly string[];
  /** The files a workload reads, by role. Their contents are part of the `simulate` step's key. */
  files?(workload: Workload): Record<string, URL>;
  uploads?: WorkloadUploads<Parameters, Workload>;
}

/** How a workload uses files that users can upload. `files` are by setting. */
export interface WorkloadUploads<Parameters, Workload> {
  /** The settings that name a file, and its kind. */
  settings: Record<string, UploadKind>;
  /** Fills in the uploads' digests and the defaults that depend on them, or throws `InputError`. */
  bind(workload: Workload, files: Record<string, NamedFile>): Workload;
  /** Throws `InputError` if the parameters do not suit the files. */
  check?(parameters: Parameters, files: Record<string, NamedFile>): void;
}

/** The contents of `Family.files`, under the same roles. */
export type WorkloadFiles = Record<string, Uint8Array>;

export interface Measurement {
  metrics: Metrics;
  methods?: Methods;
  artifacts?: Record<string, Uint8Array | string>;
}

/** A design whose switching is being measured. */
export interface Probe {
  /** Every lane counts, so every lane must be given real work. */
  simulator: Simulator;
  /**
   * Measures the cycles that `run` steps, each in proportion to its weight (1 unless given). Other
   * cycles, and those of weight 0, are warm-up.
   */
  measure(run: () => void, weightOf?: (cycle: number) => number): void;
}

/** A family's hardware. Its functions are pure, and throw `StepFailure` for a known cause. */
export interface Generator<Parameters = JsonObject, Workload = JsonObject> {
  elaborate(parameters: Parameters): Module;
  /** Runs the workload on `top`, which `elaborate` made from the same parameters. */
  simulate(
    top: Module,
    parameters: Parameters,
    workload: Workload,
    files: WorkloadFiles,
  ): Measurement;
  /**
   * Drives a sample of the workload that stands for the whole run, and says in words what it was.
   * Without it, power is found from default activity.
   */
  sample?(probe: Probe, parameters: Parameters, workload: Workload, files: WorkloadFiles): string;
}
