/** Files by name. Most are digests of artifacts, so a PDK or a bundle is stored only once. */
export type RecordedFiles = Record<string, { digest: string } | { text: string }>;

/** One start of a tool or a job, with everything that it read. */
export interface RecordedRun {
  name: string;
  files: RecordedFiles;
}

/** What a step ran, from which a reproducer is made. */
export interface Recording {
  /** The program that repeats the runs. */
  player: RecordedFiles;
  runs: RecordedRun[];
}
