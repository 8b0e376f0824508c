import { importedFiles, YOSYS_SCRIPT } from '../../designs/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { FlowContext } from '../context.ts';

const MOST_ERRORS_SHOWN = 5;

/** Has Yosys read a user's sources. What it finds wrong with them fails the step as `invalid`. */
export async function readSources(
  files: Record<string, Uint8Array | string>,
  yosys: string,
  context: FlowContext,
): Promise<{ outputs: Record<string, string>; runtime: Record<string, string> }> {
  const errors = new Set<string>();
  let openLine = '';
  const log = (text: string) => {
    const lines = (openLine + text).split('\n');
    openLine = lines.pop()!;
    for (const line of lines) {
      const [, place, message] = /^(.+:\d+): ERROR: (.*)/.exec(line) ?? [];
      if (place)
        errors.add(
          `${place.replace(/^<command-line>.*/, 'parameters')}: ${inPlainWords(message!)}`,
        );
      else if (line.startsWith('ERROR: Driver-driver')) errors.add(line.slice('ERROR: '.length));
    }
  };
  const plan = { tool: 'yosys', script: YOSYS_SCRIPT, files, outputs: importedFiles } as const;
  try {
    return await context.runPlan('read', plan, yosys, log);
  } catch (error) {
    if (!(error instanceof StepFailure) || error.failure.kind !== 'tool' || errors.size === 0) {
      throw error;
    }
    const message = [...errors].slice(0, MOST_ERRORS_SHOWN).join('\n');
    throw new StepFailure('invalid', message, { logTail: error.failure.logTail });
  }
}

/** A file that was not uploaded is replaced by a name that no file has. */
function inPlainWords(message: string): string {
  return message.replace(/^failed to open file .*/, 'the file to read is not among the sources');
}
