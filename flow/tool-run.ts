export type ToolName = 'yosys' | 'openroad';

export interface ToolRun {
  tool: ToolName;
  /** The `toolVersion` that the step's key was made with. */
  version: string;
  /** A file in the step's folder: a Yosys script, or a Python driver for OpenROAD. */
  script: string;
  /** How many cores the script uses. The default is one. */
  threads?: number;
}

/** One run of a tool: everything it reads, by relative name, and the files it must write. */
export interface Plan<Output extends string> extends Omit<ToolRun, 'version'> {
  files: Record<string, string | Uint8Array>;
  outputs: readonly Output[];
}

export interface PlanResult<Output extends string> {
  outputs: Record<Output, string>;
  runtime: Record<string, string>;
}

/** Names files `stem0.extension`, `stem1.extension`…, so that no user's file name enters a script. */
export function numbered(stem: string, extension: string, texts: string[]): Record<string, string> {
  return Object.fromEntries(texts.map((text, index) => [`${stem}${index}.${extension}`, text]));
}
