import { isBlank, nestingOf, refuseAt, type Token } from './tokens.ts';

export interface Macro {
  /** Absent if the macro takes no parentheses. */
  formals?: { name: string; fallback?: string }[];
  body: Token[];
}

type NextToken = () => Token | undefined;

/** Reads what follows a macro's name in its `define. */
export function parseMacro(name: Token, tokens: Token[]): Macro {
  if (tokens[0]?.text !== '(') return { body: tokens };
  let read = 1;
  const formals = readArguments(name, () => tokens[read++])
    .filter(Boolean)
    .map((text) => {
      const [, formal, fallback] = /^([A-Za-z_][\w$]*)\s*(?:=\s*([^]*))?$/.exec(text) ?? [];
      if (!formal) refuseAt(name, `${text} cannot be an argument of the macro ${name.text}`);
      return { name: formal, fallback };
    });
  return { formals, body: tokens.slice(read) };
}

/** The text that a use of a macro stands for. It takes its arguments from `next`. */
export function expandMacro(use: Token, { formals, body }: Macro, next: NextToken): string {
  const values = new Map<string, string>();
  if (formals) {
    let opening = next();
    while (opening && isBlank(opening)) opening = next();
    if (opening?.text !== '(') refuseAt(use, `${use.text} needs arguments`);
    const given = readArguments(use, next);
    if (given.length > formals.length && given.join() !== '') {
      refuseAt(use, `${use.text} has ${given.length} arguments, and takes ${formals.length}`);
    }
    for (const [index, { name, fallback }] of formals.entries()) {
      const value = given[index] || (fallback ?? given[index]);
      values.set(name, value ?? refuseAt(use, `${use.text} lacks its argument ${name}`));
    }
  }
  const substitute = (token: Token) => {
    if (token.text === '``') return '';
    const named = token.kind === 'directive' ? values.get(token.text.slice(1)) : undefined;
    return named ? `\`${named}` : (values.get(token.text) ?? token.text);
  };
  return trimmed(body, substitute);
}

/** Reads from after an opening parenthesis to its partner, and splits at the commas between. */
function readArguments(owner: Token, next: NextToken): string[] {
  const lists: Token[][] = [[]];
  for (let depth = 1; ;) {
    const token = next() ?? refuseAt(owner, `the arguments of ${owner.text} are not closed`);
    depth += nestingOf(token);
    if (depth === 0) return lists.map((list) => trimmed(list, ({ text }) => text));
    if (token.text === ',' && depth === 1) lists.push([]);
    else lists.at(-1)!.push(token);
  }
}

function trimmed(tokens: Token[], spell: (token: Token) => string): string {
  const isText = (token: Token) => !isBlank(token);
  const inner = tokens.slice(tokens.findIndex(isText), tokens.findLastIndex(isText) + 1);
  const texts = inner.map((token) => {
    if (token.kind === 'continuation') return '\n';
    return token.kind === 'comment' ? ' ' : spell(token);
  });
  // Only a space ends an escaped identifier.
  return texts.join('') + (inner.at(-1)?.kind === 'escaped' ? ' ' : '');
}
