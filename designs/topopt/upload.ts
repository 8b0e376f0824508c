import type { Inspection } from '../../explore/sweep/upload.ts';
import { assemble, executable } from './isa/assemble.ts';
import { readSource } from './isa/source.ts';

const MOST_NOTES = 10;

/** Throws `InputError`, with lines and causes, unless the processor can run the program. */
export function inspectProgram(content: Uint8Array): Inspection {
  const source = readSource(content);
  executable(source);
  const { words, warnings } = assemble(source);
  return {
    content,
    facts: { instructions: words.length },
    notes: warnings.slice(0, MOST_NOTES).map(({ field, message }) => `On ${field}, ${message}`),
  };
}
