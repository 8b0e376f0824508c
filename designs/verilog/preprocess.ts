import { expandMacro, type Macro, parseMacro } from './macros.ts';
import { findSource, type SourceFile } from './sources.ts';
import { isBlank, type Place, refuseAt, type Token, tokenize } from './tokens.ts';

/** Directives that matter to the parser, and name no file. */
export const keptDirectives = [
  'begin_keywords',
  'end_keywords',
  'default_nettype',
  'resetall',
  'unconnected_drive',
  'nounconnected_drive',
];
const ignoredLines = ['timescale', 'line', 'pragma', 'default_decay_time'];
const ignoredWords = ['celldefine', 'endcelldefine', 'protect', 'endprotect'];
const conditionals = ['ifdef', 'ifndef', 'elsif', 'else', 'endif'];
const translateSwitch =
  /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s+(?:translate|synthesis)[_ ](on|off)\b/;
/** The only comment that is passed on. */
const fullCase = /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s[\w\s]*\bfull_case\b/;
const quotesInMacros: Partial<Record<string, string>> = { '`"': '"', '`\\`"': '\\"' };

const MOST_NESTING = 200;
const MOST_CHARACTERS = 32 * 2 ** 20;

/** `nesting` counts the includes and macros that a token came through. */
type Pending = Token & { nesting: number };

interface Conditional {
  opening: Token;
  isActive: boolean;
  /** No later branch applies. */
  isSettled: boolean;
}

/**
 * The preprocessor of IEEE 1800, clause 22, over uploaded files alone. Yosys's own would open any
 * path that a macro can spell, so it is given text in which nothing is left to include or expand.
 */
export class Preprocessor {
  readonly included = new Set<SourceFile>();
  readonly #macros = new Map<string, Macro>();
  readonly #conditionals: Conditional[] = [];
  /** What is still to be read, the next token last. */
  #pending: Pending[] = [];
  #characters = 0;

  constructor(
    private readonly files: readonly SourceFile[],
    defines: Record<string, string>,
  ) {
    for (const [name, text] of Object.entries(defines)) {
      this.#macros.set(name, { body: tokenize(text, 'defines') });
    }
  }

  /** A file's tokens, each with its place in the sources. Macros carry over to the next file. */
  read({ path, text }: SourceFile): Token[] {
    const tokens = this.#expand(tokenize(text, path).map((token) => ({ ...token, nesting: 0 })));
    const open = this.#conditionals.at(-1)?.opening;
    if (open) refuseAt(open, `${open.text} has no \`endif`);
    return tokens;
  }

  #expand(tokens: Pending[]): Token[] {
    const outer = this.#pending;
    this.#pending = tokens.reverse();
    const output: Token[] = [];
    for (let token; (token = this.#pending.pop());) {
      const directive = token.kind === 'directive' ? token.text.slice(1) : '';
      if (conditionals.includes(directive)) this.#branch(directive, token);
      else if (this.#conditionals.at(-1)?.isActive === false) {
        if (directive === 'define') this.#restOfLine();
      } else if (directive && !keptDirectives.includes(directive)) this.#obey(directive, token);
      else if (token.kind === 'comment') output.push(this.#passComment(token));
      else output.push({ ...token, text: quotesInMacros[token.text] ?? token.text });
    }
    this.#pending = outer;
    return output;
  }

  #obey(directive: string, use: Pending): void {
    const macro = this.#macros.get(directive);
    if (directive === 'include') this.#include(use);
    else if (directive === 'define') {
      const name = this.#nameAfter(use);
      this.#macros.set(name.text, parseMacro(name, this.#restOfLine()));
    } else if (directive === 'undef') this.#macros.delete(this.#nameAfter(use).text);
    else if (directive === 'undefineall') this.#macros.clear();
    else if (directive === '__FILE__') this.#insert(use, `"${use.file}"`);
    else if (directive === '__LINE__') this.#insert(use, String(use.line));
    else if (macro) this.#insert(use, expandMacro(use, macro, this.#next));
    else if (ignoredLines.includes(directive)) {
      const words = this.#restOfLine().map(({ text }) => text);
      if (words.includes('begin_protected')) refuseAt(use, 'encrypted sources are not supported');
    } else if (!ignoredWords.includes(directive)) {
      refuseAt(use, `the macro ${use.text} is not defined`);
    }
  }

  #branch(directive: string, token: Token): void {
    if (directive.startsWith('if')) {
      const isSettled = this.#conditionals.at(-1)?.isActive === false;
      this.#conditionals.push({ opening: token, isActive: false, isSettled });
    }
    const conditional =
      this.#conditionals.at(-1) ?? refuseAt(token, `${token.text} has no \`ifdef`);
    if (directive === 'endif') {
      this.#conditionals.pop();
      return;
    }
    const holds =
      directive === 'else' ||
      this.#macros.has(this.#nameAfter(token).text) !== (directive === 'ifndef');
    conditional.isActive = holds && !conditional.isSettled;
    conditional.isSettled ||= holds;
  }

  #include(use: Pending): void {
    while (this.#pending.at(-1)?.kind === 'space') this.#next();
    const operand = this.#pending.at(-1)?.kind === 'string' ? [this.#next()!] : this.#restOfLine();
    const written = this.#expand(operand)
      .map(({ text }) => text)
      .join('')
      .trim();
    const name = /^["<](.+)[">]$/.exec(written)?.[1] ?? refuseAt(use, '`include needs a file name');
    const file =
      findSource(this.files, name, use) ??
      refuseAt(use, `\`include "${name}" is not among the sources, and no other file can be read`);
    this.included.add(file);
    this.#insert(use, `${file.text}\n`, file.path);
  }

  /** Synthesis skips from `// synopsys translate_off` to `translate_on`. */
  #passComment(comment: Token): Token {
    const switchIn = (token: Token) => translateSwitch.exec(token.text)?.[1];
    if (/^\/\*(?![^]*\*\/$)/.test(comment.text)) refuseAt(comment, 'the comment is not closed');
    if (switchIn(comment) === 'off') {
      const next = () => this.#next() ?? refuseAt(comment, 'translate_off has no translate_on');
      while (switchIn(next()) !== 'on');
    }
    return fullCase.test(comment.text) ? comment : { ...comment, kind: 'space', text: ' ' };
  }

  /** Reads `text` next: a file's, or a macro's, whose tokens take the place of its use. */
  #insert(use: Pending, text: string, file?: string): void {
    const nesting = use.nesting + 1;
    if (nesting > MOST_NESTING) refuseAt(use, `${use.text} nests over ${MOST_NESTING} deep`);
    this.#characters += text.length + 1;
    if (this.#characters > MOST_CHARACTERS) {
      refuseAt(use, `includes and macros come to over ${MOST_CHARACTERS / 2 ** 20} MiB`);
    }
    const place: Partial<Place> = file ? {} : { line: use.line };
    for (const token of tokenize(text, file ?? use.file).reverse()) {
      this.#pending.push({ ...token, ...place, nesting });
    }
  }

  readonly #next = () => this.#pending.pop();

  #nameAfter(directive: Token): Token {
    let name = this.#next();
    while (name && isBlank(name)) name = this.#next();
    return name?.kind === 'word' ? name : refuseAt(directive, `${directive.text} needs a name`);
  }

  #restOfLine(): Pending[] {
    const tokens: Pending[] = [];
    while ((this.#pending.at(-1)?.kind ?? 'newline') !== 'newline') {
      const token = this.#next()!;
      // A backslash continues a macro also at the end of a comment.
      const goesOn = /^\/\/.*\\\s*$/.test(token.text);
      tokens.push(goesOn ? { ...(this.#next() ?? token), kind: 'continuation' } : token);
    }
    return tokens;
  }
}
