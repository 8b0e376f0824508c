import { StepFailure } from '../../explore/point/failure.ts';
import { keptDirectives } from './preprocess.ts';
import { findSource, type SourceFile } from './sources.ts';
import { isBlank, nestingOf, type Place, refuseAt, type Token } from './tokens.ts';

/** The system tasks and functions that touch neither files nor processes. */
const harmless = new Set(
  `signed unsigned cast clog2 bits size left right low high increment dimensions unpacked_dimensions
  typename isunbounded countones countbits onehot onehot0 isunknown rtoi itor realtobits bitstoreal
  shortrealtobits bitstoshortreal ln log10 exp sqrt pow floor ceil sin cos tan asin acos atan atan2
  hypot sinh cosh tanh asinh acosh atanh unit root past rose fell stable changed sampled time stime
  realtime random urandom urandom_range display displayb displayh displayo write writeb writeh writeo strobe monitor
  sformat sformatf info warning error fatal finish stop static_assert setup hold setuphold width
  period recovery removal recrem`.split(/\s+/),
);

/** No such file is written, so Yosys complains of it if it elaborates the call, and only then. */
const UNLISTED = 'unlisted.mem';
/** As long as `UNLISTED`, because a choice between strings pads the shorter. */
const dataName = (index: number) => `${String(index).padStart(8, '0')}.mem`;

/** Stands for any other call. It touches nothing, and both readers refuse it only if they reach it. */
const DISARMED = '$test$plusargs("")';

const dataLiteral = String.raw`"(?:\d{8}|unlisted)\.mem"`;
const dataChoice = String.raw`(?:[A-Za-z_]\w* == "[\w./-]+" \? ${dataLiteral} : )*${dataLiteral}`;
const wayOut = new RegExp(
  [
    `\`(?!(?:line|${keptDirectives.join('|')})(?![\\w$]))`,
    String.raw`\$readmem(?![bh]\(${dataChoice},)`,
    String.raw`\$(?:writemem|fopen|dumpfile|system)`,
  ].join('|'),
);

/**
 * Writes preprocessed tokens as one text that can name no file but the `data` returned with it.
 * `line directives keep the users' own file names and lines in what Yosys says. A call that could
 * reach further is disarmed, and `refusals` says by its place why it cannot be built.
 */
export function confine(
  tokens: Token[],
  files: readonly SourceFile[],
  stringParameters: string[],
): { text: string; data: Record<string, string>; refusals: Record<string, string> } {
  const refusals: Record<string, string> = {};
  const refuseIfReached = ({ file, line }: Place, reason: string) =>
    (refusals[`${file}:${line}`] ??= reason);
  const data: Record<string, string> = {};
  const dataFile = (name: string, place: Place) => {
    const file = findSource(files, name, place);
    if (!file) return UNLISTED;
    const written = dataName(files.indexOf(file));
    data[written] = file.text;
    return written;
  };
  const strings = tokens.flatMap(({ kind, text }) =>
    kind === 'string' ? [text.slice(1, -1)] : [],
  );
  const possibleNames = [...new Set([...strings, ...stringParameters])].filter((name) =>
    /^[\w./-]+$/.test(name),
  );

  /** A parameter that names the file becomes a choice among the files that it could name. */
  function rewriteFileName(call: Token, argument: Token[]): string {
    const [name] = argument;
    if (!name || argument.length > 1 || !/^("|[A-Za-z_]\w*$)/.test(name.text)) {
      refuseIfReached(call, `the file of ${call.text} must be a string or a parameter's name`);
      return `"${UNLISTED}"`;
    }
    if (name.kind === 'string') {
      const written = dataFile(name.text.slice(1, -1), call);
      if (written === UNLISTED) {
        refuseIfReached(
          call,
          `${name.text} is not among the sources, and no other file can be read`,
        );
      }
      return `"${written}"`;
    }
    refuseIfReached(call, `the file that ${name.text} names is not among the sources`);
    const choices = possibleNames.flatMap((possible) => {
      const written = dataFile(possible, call);
      return written === UNLISTED ? [] : [`${name.text} == "${possible}" ? "${written}" : `];
    });
    return `${choices.join('')}"${UNLISTED}"`;
  }

  const writer = new Writer();
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (/^\$readmem[bh]$/.test(token.text)) {
      const { inside, end } = argumentsAfter(tokens, at, ',');
      if (tokens[end]?.text !== ',') refuseAt(token, `${token.text} needs a file and a memory`);
      writer.write(token, `${token.text}(${rewriteFileName(token, inside)},`);
      at = end;
    } else if (
      token.kind === 'word' &&
      /^\$./.test(token.text) &&
      !harmless.has(token.text.slice(1))
    ) {
      refuseIfReached(token, `${token.text} is not supported: put it under \`ifndef SYNTHESIS`);
      writer.write(token, DISARMED);
      at = argumentsAfter(tokens, at).end;
    } else {
      writer.write(token, spell(token));
    }
  }

  // Judged on bare characters, so that it holds however Yosys would split them into tokens.
  const text = writer.text();
  const found = wayOut.exec(text);
  if (found) {
    const excerpt = text.slice(found.index).split(/\s/, 1).join('').slice(0, 40);
    throw new StepFailure('invalid', `The sources spell ${excerpt}, which could reach other files`);
  }
  return { text, data, refusals };
}

/** What stands in the brackets after a name, if it has any, up to their end or to `stop`. */
function argumentsAfter(tokens: Token[], name: number, stop?: string) {
  const inside: Token[] = [];
  for (let [at, depth] = [name + 1, 0]; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (isBlank(token)) continue;
    if (depth === 0 && token.text !== '(') break;
    const isOpening = depth === 0;
    depth += nestingOf(token);
    if (depth === 0 || (depth === 1 && token.text === stop)) return { inside, end: at };
    if (!isOpening) inside.push(token);
  }
  return { inside: [], end: name };
}

function spell(token: Token): string {
  const { kind, text } = token;
  if (isBlank(token)) return kind === 'space' ? text : ' ';
  if (kind === 'string') {
    const escapes: Partial<Record<string, string>> = { '`': '\\140', $: '\\044', '\\\n': '' };
    return text.replace(/\\[^]|[`$]/g, (found) => escapes[found] ?? found);
  }
  if (kind === 'symbol' && text.startsWith('`')) refuseAt(token, `${text} is out of place`);
  return text;
}

class Writer {
  readonly #parts: string[] = [];
  #place: Place = { file: '', line: 0 };

  write({ file, line }: Place, text: string): void {
    const ahead = line - this.#place.line;
    if (file !== this.#place.file || ahead < 0) this.#parts.push(`\n\`line ${line} "${file}" 0\n`);
    else if (ahead > 0) this.#parts.push('\n'.repeat(ahead));
    this.#place = { file, line };
    this.#parts.push(text);
  }

  text(): string {
    return `${this.#parts.join('')}\n`;
  }
}
