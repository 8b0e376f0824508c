import { CST, Lexer, parseDocument } from 'yaml';
import { messageOf } from './failure.ts';
import { InputError } from './input-error.ts';

export const documentLimits = { bytes: 128 * 1024, nesting: 16, aliases: 100 } as const;

/** Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = 'utf-8';
  // Without a mark, UTF-16 shows in the zero byte of its first (ASCII) character, as YAML lays down.
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const readable = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1).join('');
    const line = readable.split('\n').length;
    throw InputError.at(
      '',
      `line ${line} is not ${encoding.toUpperCase()}: save the file as UTF-8`,
    );
  }
}

/** Reads YAML, and so JSON, within `documentLimits`. */
export function readDocument(content: Uint8Array | string): unknown {
  if (content.length > documentLimits.bytes) {
    throw InputError.at('', `the document is larger than ${documentLimits.bytes / 1024} KiB`);
  }
  const decoded = typeof content === 'string' ? content : decodeText(content);
  const text = decoded.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  refuseDeepText(text);

  const document = parseDocument(text, { merge: true, logLevel: 'error' });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw InputError.at('', `not valid YAML or JSON: ${firstLine(problem.message)}`);
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: documentLimits.aliases });
  } catch (error) {
    throw InputError.at('', `${messageOf(error)} (at most ${documentLimits.aliases} aliases)`);
  }
  refuseDeepValue(value, 0);
  return value;
}

const firstLine = (text: string) => text.split('\n', 1).join('').replace(/:$/, '');

const tooDeep = () =>
  InputError.at('', `the document nests more than ${documentLimits.nesting} levels deep`);

/** The parser recurses, so nesting that takes no indentation is counted before it runs. */
function refuseDeepText(text: string): void {
  let brackets = 0;
  let dashes = 0;
  for (const lexeme of new Lexer().lex(text)) {
    const type = CST.tokenType(lexeme);
    if (type === 'flow-map-start' || type === 'flow-seq-start') brackets++;
    if (type === 'flow-map-end' || type === 'flow-seq-end') brackets--;
    if (type === 'seq-item-ind' || type === 'explicit-key-ind') dashes++;
    if (type === 'newline') dashes = 0;
    if (brackets + dashes > documentLimits.nesting) throw tooDeep();
  }
}

/** Also ends the walk of an alias that contains itself. */
function refuseDeepValue(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth >= documentLimits.nesting) throw tooDeep();
  for (const item of Object.values(value)) refuseDeepValue(item, depth + 1);
}
