export function literal(value: bigint, width: number): string {
  if (width === 1) return `1'b${value}`;
  return value < 256n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** As `wire [7:0] name`. */
export function declare(kind: string, width: number, name: string): string {
  return width === 1 ? `${kind} ${name}` : `${kind} [${width - 1}:0] ${name}`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function commaSeparated(items: readonly string[]): string[] {
  return indent(items.map((item, index) => (index < items.length - 1 ? `${item},` : item)));
}

export function block(opening: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`${opening} begin`, ...indent(lines), 'end'];
}

/** Gives outside simulators the state that ours start in, and synthesis nothing. */
export function initialBlock(statements: readonly string[], declarations: string[] = []): string[] {
  if (statements.length === 0) return [];
  return simulationOnly([...declarations, ...block('initial', statements)]);
}

export function simulationOnly(lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['`ifndef SYNTHESIS', ...lines, '`endif'];
}

/** Any text as a string, with octal escapes for all bytes but the harmless. */
export function stringLiteral(text: string): string {
  const characters = Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[^ -~]|["\\`]/.test(character) ? `\\${byte.toString(8).padStart(3, '0')}` : character;
  });
  return `"${characters.join('')}"`;
}

export function instantiate(
  module: string,
  name: string,
  connections: readonly (readonly [port: string, value: string])[],
): string[] {
  const ports = connections.map(([port, value]) => `.${port}(${value})`);
  return [`${module} ${name} (`, ...commaSeparated(ports), ');'];
}

/** A module whose body is `sections`, with blank lines between them. */
export function moduleText(
  { name, attribute, ports }: { name: string; attribute?: string; ports: readonly string[] },
  sections: readonly (readonly string[])[],
): string {
  const body = sections.filter((lines) => lines.length > 0).map((it) => indent(it).join('\n'));
  const header = [`module ${name} (`, ...commaSeparated(ports), ');'];
  if (attribute) header.unshift(`(* ${attribute} *)`);
  return `${header.join('\n')}\n${body.join('\n\n')}\nendmodule\n`;
}
