import { CST, type Document, isScalar, Lexer, parseDocument, visit } from 'yaml';
import { messageOf } from '../point/failure.ts';
import { InputError, joinField, quote } from '../../common/input-error.ts';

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

/** Some versions of Node take a shortcut through Latin-1, which has no € or “, unless they stream. */
const asWindows1252 = (bytes: Uint8Array) =>
  new TextDecoder('windows-1252').decode(bytes, { stream: true });

/** Whether a file is not Unicode, and reads as Western text wherever that matters. */
export function isWindows1252(bytes: Uint8Array): boolean {
  const asUtf8 = new TextDecoder().decode(bytes);
  const isMarked = [0xef, 0xfe, 0xff].includes(bytes[0] ?? 0) || bytes.includes(0);
  if (isMarked || !asUtf8.includes('\uFFFD')) return false;
  const withoutComments = (text: string) => text.replace(/(^|\s)#.*/g, '');
  // Characters that are sound UTF-8 show a damaged file, and runs of accents another script.
  return (
    !/[^\p{ASCII}\uFFFD]/u.test(withoutComments(asUtf8)) &&
    !/\P{ASCII}{3}/u.test(withoutComments(asWindows1252(bytes)))
  );
}

function textOf(content: Uint8Array | string): string {
  if (typeof content === 'string') return content;
  return isWindows1252(content) ? asWindows1252(content) : decodeText(content);
}

/** Undoes what editors and web pages do to a file. Every line keeps its number. */
function tidy(written: string): string {
  const text = written
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n')
    .replace(/(?<=^|[:,-])[ \u00A0]+/gm, (spaces) => ' '.repeat(spaces.length));
  const withoutComments = text.replace(/^[ \t]*\/\/.*/gm, '');
  return withoutComments.trimStart().startsWith('{') ? withoutComments : text;
}

/** Reads YAML, and so JSON, within `documentLimits`. */
export function readDocument(content: Uint8Array | string): unknown {
  if (content.length > documentLimits.bytes) {
    throw InputError.at('', `the document is larger than ${documentLimits.bytes / 1024} KiB`);
  }
  const text = tidy(textOf(content));
  refuseDeepText(text);

  const document = parseDocument(text, { merge: true, logLevel: 'error', uniqueKeys: false });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw InputError.at('', `not valid YAML or JSON: ${firstLine(problem.message)}`);
  refuseBadKeys(document, text);
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: documentLimits.aliases });
  } catch (error) {
    const cause = messageOf(error);
    const limit = `the document may have at most ${documentLimits.aliases} aliases, as expanded`;
    throw InputError.at('', cause.startsWith('Excessive alias count') ? limit : cause);
  }
  refuseBadValue(value, []);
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
    if (type === 'flow-map-end' || type === 'flow-seq-end') brackets = Math.max(0, brackets - 1);
    if (type === 'seq-item-ind' || type === 'explicit-key-ind') dashes++;
    if (type === 'newline') dashes = 0;
    if (brackets + dashes > documentLimits.nesting) throw tooDeep();
  }
}

/** The parser's own search for repeated keys is quadratic, and takes seconds on a long mapping. */
function refuseBadKeys(document: Document, text: string): void {
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const { value, range } of items.map(({ key }) => key).filter(isScalar)) {
        // Schemas skip `__proto__` without a word.
        if (seen.has(value) || value === '__proto__') {
          const line = text.slice(0, range?.[0]).split('\n').length;
          const fault = seen.has(value) ? 'is given twice' : 'is not allowed';
          throw InputError.at('', `line ${line}: the key ${quote(value)} ${fault}`);
        }
        seen.add(value);
      }
    },
  });
}

/** Also ends the walk of an alias that contains itself. */
function refuseBadValue(value: unknown, path: PropertyKey[]): void {
  // Postgres cannot store these, and an escape such as "\0" can write them.
  if (typeof value === 'string' && /[\0\p{Cs}]/u.test(value)) {
    const rule = 'must not hold NUL or half of a surrogate pair';
    throw InputError.at(joinField('', ...path), `${rule} (got ${quote(value)})`);
  }
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= documentLimits.nesting) throw tooDeep();
  for (const [key, item] of Object.entries(value)) {
    refuseBadValue(key, path);
    refuseBadValue(item, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}
