/** A Liberty group, such as `cell (INV_X1) { … }`. Values are kept as written, quotes included. */
export interface Group {
  kind: string;
  arguments: string[];
  attributes: Attribute[];
  groups: Group[];
}

interface Attribute {
  name: string;
  /** `name : value` has one value, `name (a, b)` a list. */
  value: string | string[];
}

const tokenPattern =
  /(?:\s|\\\s*?\n|\/\*[^]*?\*\/|\/\/.*)*("(?:[^"\\]|\\[^])*"|[(){}:;,]|(?:\[\d+:\d+\]|[^\s(){}:;,"\\])+|$)/y;
/** A simple attribute's value may be an expression, and its semicolon may be missing. */
const valuePattern = /(?:\s|\\\s*?\n)*("(?:[^"\\]|\\[^])*"|(?:(?!\/\*)[^;}\n])+)/y;

/** Reads the `library` group of a Liberty file. */
export function parseLiberty(text: string): Group {
  let position = 0;

  function fail(expected: string): never {
    const line = text.slice(0, position).split('\n').length;
    throw new SyntaxError(`line ${line}: expected ${expected}`);
  }

  function next(pattern = tokenPattern): string {
    pattern.lastIndex = position;
    const token = pattern.exec(text)?.[1] ?? fail('Liberty text');
    position = pattern.lastIndex;
    return token;
  }

  function readArguments(): string[] {
    const values: string[] = [];
    for (let token = next(); token !== ')'; token = next()) {
      if (token === '') fail('")"');
      if (token !== ',') values.push(token);
    }
    return values;
  }

  function readGroup(kind: string, values: string[]): Group {
    const group: Group = { kind, arguments: values, attributes: [], groups: [] };
    let name = next();
    while (name !== '}') {
      if (name === '') fail(`"}" to close ${kind}; the file may be cut short`);
      if (name === ';') {
        name = next();
        continue;
      }
      const opener = next();
      if (opener !== ':' && opener !== '(') fail(`":" or "(" after ${name}`);
      const value = opener === ':' ? next(valuePattern).trim() : readArguments();
      const following = next();
      if (following === '{' && Array.isArray(value)) {
        group.groups.push(readGroup(name, value));
        name = next();
      } else {
        group.attributes.push({ name, value });
        name = following;
      }
    }
    return group;
  }

  if (next() !== 'library' || next() !== '(') fail('a library group');
  const values = readArguments();
  if (next() !== '{') fail('"{"');
  return readGroup('library', values);
}

/** Writes a group without the groups inside it that `keep` rejects. */
export function printLiberty(group: Group, keep: (inner: Group) => boolean): string {
  return [
    `${group.kind} (${group.arguments.join(', ')}) {`,
    ...group.attributes.map(({ name, value }) =>
      Array.isArray(value) ? `${name} (${value.join(', ')});` : `${name} : ${value};`,
    ),
    ...group.groups.filter(keep).map((inner) => printLiberty(inner, keep)),
    '}\n',
  ].join('\n');
}

export function unquote(value: string): string {
  return value.startsWith('"') ? value.slice(1, -1).replace(/\\\s*\n/g, '') : value;
}

/** An attribute's text; the parts of a list are joined by spaces. */
export function attribute(group: Group, name: string): string | undefined {
  const value = group.attributes.find((candidate) => candidate.name === name)?.value;
  return value === undefined ? undefined : [value].flat().map(unquote).join(' ');
}

export function groupsOf(group: Group, kind: string): Group[] {
  return group.groups.filter((inner) => inner.kind === kind);
}
