import type { ToolName } from '../../flow/tool-run.ts';

export const toolTitles: Record<ToolName, string> = { yosys: 'Yosys', openroad: 'OpenROAD' };

const YOSYS_CARRIER =
  'import sys; from pyosys import libyosys as ys; ys.run_pass("script " + sys.argv[1], ys.Design())';

/** The arguments that make Python run a script with the tool's wheel. */
export function pythonArguments(tool: ToolName, script: string): string[] {
  // Unbuffered, so that the log can be read as it grows, and blind to the user's own packages.
  const flags = ['-u', '-S'];
  return tool === 'yosys' ? [...flags, '-c', YOSYS_CARRIER, script] : [...flags, script];
}

/** The arguments that make the tool's own executable run the same script. */
export function executableArguments(tool: ToolName, script: string): string[] {
  return tool === 'yosys' ? ['-s', script] : ['-no_init', '-no_splash', '-exit', '-python', script];
}

/** Keeps a tool's temporary files in its folder, and its thread pools at the stated size. */
export function toolEnvironment(threads = 1): Record<string, string> {
  return {
    TMPDIR: '.',
    LC_ALL: 'C',
    PYTHONHASHSEED: '0',
    // Compiling OpenROAD's Python wrappers anew would double the time that it takes to start.
    PYTHONDONTWRITEBYTECODE: '',
    OMP_NUM_THREADS: String(threads),
    YOSYS_MAX_THREADS: String(threads),
  };
}
