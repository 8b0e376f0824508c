import type { SourceFile } from './sources.ts';
import { isBlank, type Token, tokenize } from './tokens.ts';

const systemVerilogPhrase =
  /(^| )(always_(ff|comb|latch)|typedef|end(package|interface)|(unique|priority) case|assert (\(|property)|import \w+ :|(input|output|parameter|localparam|function|automatic|for \(|;) (logic|int|bit) (\w+|\[[^;]*?\] \w+)) /;

/** Verilog may call a wire `logic` or `final`. Many a `.v` file is SystemVerilog all the same. */
export function inItsLanguage({ path, text }: SourceFile, tokens: Token[]): Token[] {
  const words = () => tokens.flatMap((token) => (isBlank(token) ? [] : [token.text])).join(' ');
  const isVerilog = /\.v$/i.test(path) && !systemVerilogPhrase.test(words());
  const line = text.split('\n').length;
  return [
    ...tokenize(isVerilog ? '`begin_keywords "1364-2005" ' : '', path),
    ...tokens,
    ...tokenize(isVerilog ? ' `end_keywords' : ' ', path).map((token) => ({ ...token, line })),
  ];
}

/** Yosys's reader knows neither the attribute nor the comment `full_case`, and would infer latches. */
export function withFullCasesAsPriority(tokens: Token[]): Token[] {
  const full = new Set<Token | undefined>();
  let lastCase: Token | undefined;
  let previous = '';
  let isAnnounced = false;
  for (const token of tokens) {
    if (token.kind === 'comment') full.add(lastCase);
    if (isBlank(token)) continue;
    if (/^case[xz]?$/.test(token.text)) {
      lastCase = /^(unique0?|priority)$/.test(previous) ? undefined : token;
      if (isAnnounced) full.add(lastCase);
      isAnnounced = false;
    }
    isAnnounced =
      token.text !== ';' &&
      (isAnnounced || (token.text === 'full_case' && /^[*,]$/.test(previous)));
    previous = token.text;
  }
  return tokens.flatMap((token): Token[] =>
    full.has(token)
      ? [{ ...token, text: 'priority' }, { ...token, kind: 'space', text: ' ' }, token]
      : [token],
  );
}

/** Yosys keeps names that start with `$` for itself, and its first reader takes a user's for one. */
export function withoutReservedNames(tokens: Token[]): Token[] {
  const isReserved = ({ text }: Token) => /^\\[$\\]/.test(text);
  if (!tokens.some(isReserved)) return tokens;
  const names = new Set(tokens.map(({ text }) => text.replace(/^\\/, '')));
  const reserved = tokens.filter(isReserved).map(({ text }) => text.slice(1));
  let prefix = '_';
  while (reserved.some((name) => names.has(prefix + name))) prefix += '_';
  return tokens.map((token) =>
    isReserved(token) ? { ...token, text: `\\${prefix}${token.text.slice(1)}` } : token,
  );
}

const laterKeywords =
  /^(assert|assume|bind|bit|byte|checker|const|cover|enum|eventually|final|import|inside|int|interface|logic|longint|modport|package|packed|priority|property|rand|restrict|shortint|struct|union|unique0?|var|void)$/;

/** For `read_verilog`, which has one set of keywords and few directives. */
export function withoutDirectives(tokens: Token[]): Token[] {
  const kept: Token[] = [];
  let isVerilog = false;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (token.kind !== 'directive') {
      const isName = isVerilog && laterKeywords.test(token.text);
      kept.push(isName ? { ...token, text: `\\${token.text} ` } : token);
      continue;
    }
    if (/^`(begin_keywords|default_nettype|unconnected_drive)$/.test(token.text)) {
      while (++at < tokens.length && isBlank(tokens[at]!));
    }
    if (token.text.endsWith('_keywords')) isVerilog = tokens[at]?.text.startsWith('"1364') === true;
  }
  return kept;
}
