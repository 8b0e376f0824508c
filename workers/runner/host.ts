import { join } from 'node:path';
import { findPython, namedExecutable, provideTool } from '../toolchain/index.ts';
import { executableArguments, pythonArguments, toolEnvironment, toolTitles } from './invocation.ts';
import type { ToolRun } from '../../flow/tool-run.ts';
import type { Command } from './supervise.ts';

/** The command that runs a tool on this host: the user's own, or else the provisioned wheel. */
export async function hostCommand({ tool, script, threads }: ToolRun): Promise<Command> {
  const name = toolTitles[tool];
  const env = toolEnvironment(threads);
  const executable = namedExecutable(tool);
  if (executable) {
    return { name, command: executable, args: executableArguments(tool, script), env };
  }
  const folder = await provideTool(tool);
  return {
    name,
    command: (await findPython()).executable,
    args: pythonArguments(tool, script),
    env: { ...env, PYTHONPATH: folder, TCL_LIBRARY: join(folder, 'library') },
  };
}
