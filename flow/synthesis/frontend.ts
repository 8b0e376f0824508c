import {
  DISARMED_CALLS,
  FALLBACK_SCRIPT,
  hierarchyScript,
  importedFiles,
  YOSYS_SCRIPT,
} from '../../designs/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { FlowContext } from '../context.ts';
import { withBlocks } from './hierarchy/repeated-modules.ts';

const MOST_ERRORS_SHOWN = 5;

/** The second reader would make a wire of an unknown name, and so build other hardware. */
const beyondDoubt =
  /undeclared identifier|unknown module|^parameters: |driver|redefinition|^\S+ \$\w+ is not supported|among the sources/;

const disarmedCall = /\$test\$plusargs|^failed to open file|^Can not open file/;

type Files = Record<string, Uint8Array | string>;

interface Reading {
  outputs: Record<string, string>;
  runtime: Record<string, string>;
}

/**
 * Has Yosys read a user's sources, with its second reader if the first cannot. What is wrong with
 * them fails the step as `invalid`.
 */
export async function readSources(
  files: Files,
  yosys: string,
  context: FlowContext,
): Promise<Reading> {
  /** The simulators get the flat design. So does synthesis, unless a module repeats. */
  async function keepBlocks(flat: Reading, script: string): Promise<Reading> {
    if (!(hierarchyScript(script) in files)) return flat;
    const whole = await attempt(hierarchyScript(script), files, yosys, context);
    if (!('outputs' in whole)) {
      context.log('Yosys cannot keep the hierarchy, so the design is synthesised flat\n');
      return flat;
    }
    const verilog = withBlocks(whole.outputs['imported.json']!, whole.outputs['imported.v']!);
    return verilog ? { ...flat, outputs: { ...flat.outputs, 'imported.v': verilog } } : flat;
  }

  const first = await attempt(YOSYS_SCRIPT, files, yosys, context);
  if ('outputs' in first) return keepBlocks(first, YOSYS_SCRIPT);
  let { errors } = first;
  if (FALLBACK_SCRIPT in files && !errors.some((error) => beyondDoubt.test(error))) {
    context.log('read_slang cannot read the sources, so read_verilog tries\n');
    const second = await attempt(FALLBACK_SCRIPT, files, yosys, context);
    if ('outputs' in second) return keepBlocks(second, FALLBACK_SCRIPT);
    // Where the first reader only lacks a construct, the true fault may be the second's.
    const isKnown = (error: string) =>
      errors.includes(error) ||
      (error.includes('syntax error') &&
        errors.some((it) => it.split(': ')[0] === error.split(': ')[0]));
    const others = second.errors.filter((error) => !isKnown(error));
    errors = [
      ...errors.slice(0, MOST_ERRORS_SHOWN - 1),
      ...others.slice(0, 1).map((error) => `${error} (says Yosys's second reader)`),
    ];
  }
  if (errors.length === 0) throw first.failure;
  const { logTail } = first.failure.failure;
  throw new StepFailure('invalid', errors.slice(0, MOST_ERRORS_SHOWN).join('\n'), { logTail });
}

async function attempt(
  script: string,
  files: Files,
  yosys: string,
  context: FlowContext,
): Promise<Reading | { failure: StepFailure; errors: string[] }> {
  const refusals = JSON.parse(Buffer.from(files[DISARMED_CALLS] ?? '{}').toString()) as Partial<
    Record<string, string>
  >;
  const errors = new Set<string>();
  let openLine = '';
  const log = (text: string) => {
    const lines = (openLine + text).split('\n');
    openLine = lines.pop()!;
    for (const line of lines) {
      const [, place, message] = /^(.+:\d+): ERROR: ?(.*)/.exec(line) ?? [];
      if (place) {
        const reason = (disarmedCall.test(message!) ? refusals[place] : undefined) ?? message!;
        errors.add(`${place.replace(/^<command-line>.*/, 'parameters')}: ${reason}`);
      } else if (/^ERROR: (Driver-driver|Wire .* has no driver|Module .* referenced in)/.test(line))
        errors.add(line.slice('ERROR: '.length));
    }
  };
  const plan = { tool: 'yosys', script, files, outputs: importedFiles } as const;
  try {
    return await context.runPlan(script.replace('.ys', ''), plan, yosys, log);
  } catch (failure) {
    if (!(failure instanceof StepFailure) || failure.failure.kind !== 'tool') throw failure;
    return { failure, errors: [...errors] };
  }
}
