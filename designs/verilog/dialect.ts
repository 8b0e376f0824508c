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
