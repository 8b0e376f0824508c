import { InputError, quote } from '../../common/input-error.ts';
import { didYouMean } from '../../common/keywords.ts';
import { isBlank, nestingOf, type Token } from './tokens.ts';

/** What a module's text says of it, without elaboration. */
export interface Outline {
  name: string;
  /** Those that can be set from outside. */
  parameters: { name: string; isString: boolean }[];
  outputs: string[];
  /** It uses macros or includes, which may hide more of either. */
  isPartial: boolean;
}

/** The modules in a text. Before preprocessing, this finds what any of its branches declares. */
export function outlinesOf(allTokens: Token[]): Outline[] {
  const tokens = allTokens.filter((token) => !isBlank(token));
  const outlines: Outline[] = [];
  let start: number | undefined;
  for (const [at, { text }] of tokens.entries()) {
    if (text === 'module' || text === 'macromodule') start ??= at + 1;
    if (text !== 'endmodule' || start === undefined) continue;
    if (/^(automatic|static)$/.test(tokens[start]!.text)) start++;
    outlines.push(outlineOf(tokens.slice(start, at + 1)));
    start = undefined;
  }
  return outlines;
}

export function unknownTop(top: string, outlines: Outline[]): InputError {
  const names = [...new Set(outlines.map(({ name }) => name))];
  const rule = `must be a module of the sources: ${names.slice(0, 30).join(', ') || 'none'}`;
  return InputError.at('top', `${rule} (got ${quote(top)})${didYouMean(top, names)}`);
}

/** The tokens of the first module of that name, from its name to `endmodule`, without blanks. */
export function moduleIn(tokens: Token[], name: string): Token[] {
  const words = tokens.filter((token) => !isBlank(token));
  const start = words.findIndex(
    ({ text }, at) =>
      text === name && /^((macro)?module|automatic|static)$/.test(words[at - 1]?.text ?? ''),
  );
  return words.slice(
    start,
    words.findIndex(({ text }, at) => at > start && text === 'endmodule') + 1,
  );
}

/** The tokens of a parameter's default value in a module. */
export function defaultOf(module: Token[], parameter: string): Token[] {
  const equals = parameterLists(module)
    .flat()
    .find((item) => declarationIn(item).at(-1) === parameter)
    ?.find(({ text }) => text === '=');
  const value: Token[] = [];
  let depth = 0;
  for (const token of equals ? module.slice(module.indexOf(equals) + 1) : []) {
    depth += nestingOf(token);
    if (depth < 0 || (depth === 0 && /^[,;]$/.test(token.text))) break;
    value.push(token);
  }
  return value;
}

function placesAfter(tokens: Token[], keyword: string): number[] {
  return tokens.flatMap(({ text }, at) => (text === keyword ? [at + 1] : []));
}

function parameterLists(tokens: Token[]): Token[][][] {
  const ports = tokens.findIndex(({ text }) => text === '(');
  const hasParameterList = tokens[ports - 1]?.text === '#' && isInHeader(tokens, ports);
  // Beside a list in the header, those in the body are local.
  const starts = hasParameterList ? [ports + 1] : placesAfter(tokens, 'parameter');
  return starts.map((start) => itemsFrom(tokens, start));
}

function outlineOf(tokens: Token[]): Outline {
  // Tasks and functions declare outputs too.
  const isPort = (name: string) =>
    isInHeader(
      tokens,
      tokens.findIndex(({ text }) => text === name),
    );
  return {
    name: tokens[0]!.text,
    parameters: parameterLists(tokens).flatMap(parametersIn),
    outputs: placesAfter(tokens, 'output')
      .flatMap((start) => outputsIn(itemsFrom(tokens, start)))
      .filter(isPort),
    isPartial: tokens.some(({ kind }) => kind === 'directive'),
  };
}

/** Imports may stand between a module's name and its lists, each with its own semicolon. */
function isInHeader(tokens: Token[], at: number): boolean {
  const count = (word: string) => tokens.slice(0, at).filter(({ text }) => text === word).length;
  return count(';') <= count('import');
}

/** The items of a list that ends at a semicolon or closing bracket, without what is in brackets. */
function itemsFrom(tokens: Token[], start: number): Token[][] {
  const items: Token[][] = [[]];
  for (let [at, depth] = [start, 0]; at < tokens.length; at++) {
    const token = tokens[at]!;
    depth += nestingOf(token);
    if (depth < 0 || token.text === ';') break;
    if (depth > 0 || nestingOf(token) < 0) continue;
    if (token.text === ',') items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}

function parametersIn(items: Token[][]): Outline['parameters'] {
  let isSettable = true;
  return items.flatMap((item) => {
    const declaration = declarationIn(item);
    if (declaration.includes('parameter')) isSettable = true;
    if (declaration.includes('localparam')) isSettable = false;
    const name = declaration.at(-1);
    if (!name || !isSettable || declaration.includes('type')) return [];
    const isString =
      declaration.includes('string') || item[declaration.length + 1]?.kind === 'string';
    return [{ name, isString }];
  });
}

function outputsIn(items: Token[][]): Outline['outputs'] {
  const end = items.findIndex(([first]) => /^(input|inout|output)$/.test(first?.text ?? ''));
  return (end < 0 ? items : items.slice(0, end)).flatMap((item) => declarationIn(item).slice(-1));
}

/** The words before an item's default value. The last is the name that it declares. */
function declarationIn(item: Token[]): string[] {
  const words = item.map(({ text }) => text);
  return words.includes('=') ? words.slice(0, words.indexOf('=')) : words;
}
