import { messageOf, StepFailure } from '../../explore/failure.ts';
import { toolVersion, type ToolName } from '../toolchain/index.ts';
import { nativeCommand } from './native.ts';
import { supervise, type RunContext } from './supervise.ts';

export interface ToolRun {
  tool: ToolName;
  /** The `toolVersion` that the step's key was made with. */
  version: string;
  /** A file in the step's folder: a Yosys script, or a Python driver for OpenROAD. */
  script: string;
  /** How many cores the script uses. The default is one. */
  threads?: number;
}

export interface ToolResult {
  /** How it ran, for `StepOutput.runtime`. */
  runtime: Record<string, string>;
  logTail: string;
}

/** Runs Yosys or OpenROAD on a script that names its files relative to the step's folder. */
export async function runTool(run: ToolRun, context: RunContext): Promise<ToolResult> {
  const command = await prepare(run).catch((error: unknown) => {
    throw new StepFailure('infrastructure', messageOf(error));
  });
  const { logTail } = await supervise(command, context);
  return { runtime: { runner: 'native', [run.tool]: run.version }, logTail };
}

async function prepare(run: ToolRun) {
  const version = await toolVersion(run.tool);
  if (version !== run.version) {
    throw new Error(
      `The step was planned for ${run.version}, but this worker has ${version}. ` +
        'Give all workers the same tools.',
    );
  }
  return nativeCommand(run);
}
