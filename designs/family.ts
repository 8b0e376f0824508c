import type { FamilySchema } from '../explore/sweep/family.ts';
import type { JsonObject } from '../common/json.ts';
import type { Methods, Metrics } from '../explore/point/metrics.ts';
import type { SweepFile } from '../explore/sweep/sweep.ts';
import type { NamedFile, UploadKind, UploadFinder } from '../explore/sweep/upload.ts';
import type { Module, Simulator } from '../rtl/index.ts';

/** A design family as the registry knows it. */
export interface Family<
  Parameters extends JsonObject = JsonObject,
  Workload extends JsonObject = JsonObject,
> extends FamilySchema<Parameters, Workload> {
  /**
   * The module that exports `generator`. Workers bundle it, run the bundle in a process of its own
   * and key results by the bundle's digest, so its code must not locate files by `import.meta`. A
   * family with several versions gives the program of the one that a point's workload pins.
   */
  generator: URL | ((workload: JsonObject) => Promise<GeneratorProgram>);
  /**
   * The workload settings that are built into the hardware, such as a size of its memories. The
   * generator finds them among its parameters, and each value is elaborated and synthesised apart.
   */
  hardware?: readonly string[];
  /** The files a workload reads, by role. Their contents are part of the `simulate` step's key. */
  files?(workload: Workload): Record<string, URL>;
  uploads?: WorkloadUploads<Parameters, Workload>;
  /** For hardware that Yosys reads: the uploads that `Generator.readingPlan` is given, by role. */
  sources?(workload: Workload): Record<string, URL>;
  /** Where settings or metrics depend on uploads: the family for one sweep, and the sweep in its terms. */
  tailor?(
    sweep: SweepFile,
    findUpload: UploadFinder,
  ): Promise<{ family: Family; sweep: SweepFile }>;
  /** For a user's file: its digest, and the family that the file defines now. */
  version?: string;
  current?(): Promise<Family>;
}

/** Code that defines `generator`, for a worker to bundle. */
export interface GeneratorProgram {
  /** Equal for equal programs. */
  id: string;
  /** Its relative imports start at Ridgeline's own folder. */
  entry: string;
  /** Modules given as text, and modules given as files, by the names that import them. */
  modules?: Record<string, string>;
  aliases?: Record<string, string>;
}

export const YOSYS_SCRIPT = 'read.ys';
/** Optional in a plan: a script for Yosys's other reader, which runs if the first fails. */
export const FALLBACK_SCRIPT = 'reread.ys';
/** Optional in a plan: the name of a script that writes what this one does, but not flattened. */
export const hierarchyScript = (script: string) => `hierarchy-${script}`;
/** Optional in a plan: by `file:line`, what to say if Yosys elaborates a call that was disarmed. */
export const DISARMED_CALLS = 'disarmed.json';
export const importedFiles = ['imported.json', 'imported.v'] as const;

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
  /**
   * For a family with `sources`: `YOSYS_SCRIPT` and the files that it reads, by name. It writes
   * `importedFiles`, which the other functions then find among their files.
   */
  readingPlan?(parameters: Parameters, sources: WorkloadFiles): Record<string, string>;
  elaborate(parameters: Parameters, files?: WorkloadFiles): Module;
  /** The Verilog to synthesise, where that is not `top` as exported. It has the same ports. */
  verilogOf?(parameters: Parameters, files: WorkloadFiles): string | undefined;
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
  /** False for a workload that `sample` cannot drive. */
  hasSample?(workload: Workload): boolean;
}
