import { StepFailure } from '../../explore/point/failure.ts';

export interface Place {
  file: string;
  line: number;
}

const patterns = {
  newline: /\n/,
  space: /[^\S\n]+/,
  comment: /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/,
  string: /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"/,
  continuation: /\\[^\S\n]*\n/,
  escaped: /\\\S+/,
  directive: /`[A-Za-z_][\w$]*/,
  word: /[A-Za-z_$][\w$]*/,
  number: /\d\w*/,
  symbol: /`\\`"|`["`]|[^]/,
};
type Kind = keyof typeof patterns;

const kinds = Object.keys(patterns) as Kind[];
const anyToken = new RegExp(kinds.map((kind) => `(${patterns[kind].source})`).join('|'), 'g');

export interface Token extends Place {
  kind: Kind;
  text: string;
}

/** Splits Verilog as finely as its preprocessor must. The tokens' texts add up to `text`. */
export function tokenize(text: string, file: string): Token[] {
  let line = 1;
  return Array.from(text.matchAll(anyToken), ([found, ...groups]) => {
    const token = { kind: kinds[groups.indexOf(found)]!, text: found, file, line };
    if (found.includes('\n')) line += found.split('\n').length - 1;
    return token;
  });
}

export function isBlank({ kind }: Token): boolean {
  return kind === 'space' || kind === 'newline' || kind === 'comment' || kind === 'continuation';
}

/** How a token changes the depth of brackets. */
export function nestingOf({ text }: Token): number {
  if (text === '(' || text === '[' || text === '{') return 1;
  return text === ')' || text === ']' || text === '}' ? -1 : 0;
}

export function refuseAt({ file, line }: Place, message: string): never {
  throw new StepFailure('invalid', `${file}:${line}: ${message}`);
}
