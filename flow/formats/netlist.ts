import { StepFailure } from '../../explore/point/failure.ts';

export interface Port {
  name: string;
  direction: 'input' | 'output';
  /** Least significant bit first, as on every bus here. */
  nets: string[];
}

export interface Cell {
  name: string;
  type: string;
  pins: Record<string, string[]>;
}

/** One module of library cells and macros. Until it is tied off, nets `0` and `1` are constants. */
export interface Netlist {
  name: string;
  ports: Port[];
  cells: Cell[];
}

export const clockPort = 'clk';

export function isConstant(net: string): boolean {
  return net === '0' || net === '1';
}

export function renameNets(netlist: Netlist, rename: (net: string) => string): Netlist {
  return {
    name: netlist.name,
    ports: netlist.ports.map((port) => ({ ...port, nets: port.nets.map(rename) })),
    cells: netlist.cells.map((cell) => ({
      ...cell,
      pins: Object.fromEntries(
        Object.entries(cell.pins).map(([pin, nets]) => [pin, nets.map(rename)]),
      ),
    })),
  };
}

/** Replaces each net that is only another's alias by the net at the end of the chain. */
export function resolveAliases(netlist: Netlist, aliases: Map<string, string>): Netlist {
  return renameNets(netlist, (start) => {
    let net = start;
    for (let hops = 0; aliases.has(net); hops++) {
      if (hops > aliases.size) throw new StepFailure('invalid', 'The design has a loop of wires');
      net = aliases.get(net)!;
    }
    return net;
  });
}

/** A port's bit as Verilog writes it, given the port's written name. */
function bitName(name: string, width: number, index: number): string {
  return width === 1 ? name : `${name}[${index}]`;
}

/** Escaping every name that a user chose keeps it apart from Verilog's keywords. */
const escaped = (name: string) => `\\${name} `;

/** Structural Verilog. Every port bit must have a net of its own, and no net may be a constant. */
export function writeNetlist(netlist: Netlist): string {
  const names = new Map<string, string>();
  const declarations = netlist.ports.map(({ name, direction, nets }) => {
    nets.forEach((net, index) => names.set(net, bitName(escaped(name), nets.length, index)));
    return `  ${direction} ${nets.length > 1 ? `[${nets.length - 1}:0] ` : ''}${escaped(name)};`;
  });

  let prefix = 'n';
  while (netlist.ports.some(({ name }) => new RegExp(`^${prefix}\\d+$`).test(name))) prefix += '_';
  function nameOf(net: string): string {
    if (!names.has(net)) {
      names.set(net, `${prefix}${names.size}`);
      declarations.push(`  wire ${names.get(net)!};`);
    }
    return names.get(net)!;
  }

  const instances = netlist.cells.map(({ name, type, pins }) => {
    const connections = Object.entries(pins).map(([pin, nets]) => {
      const bits = nets.map(nameOf).reverse().join(', ');
      return `.${pin}(${nets.length > 1 ? `{${bits}}` : bits})`;
    });
    return `  ${type} ${name} (${connections.join(', ')});`;
  });
  const ports = netlist.ports.map(({ name }) => escaped(name)).join(', ');
  const header = `module ${escaped(netlist.name)}(${ports});`;
  return [header, declarations.join('\n'), instances.join('\n'), 'endmodule\n'].join('\n');
}

/** Reads the flat structural Verilog that `writeNetlist` and OpenROAD write. */
export function parseNetlist(verilog: string): Netlist {
  const netlist: Netlist = { name: '', ports: [], cells: [] };
  const aliases = new Map<string, string>();
  const buses = new Map<string, string[]>();

  for (const tokens of statementsOf(verilog)) {
    const [keyword = '', second = ''] = tokens;
    if (keyword === 'module') {
      netlist.name = unescaped(second);
    } else if (keyword === 'input' || keyword === 'output' || keyword === 'wire') {
      const name = unescaped(tokens.at(-1)!);
      const width = tokens.length > 2 ? Number.parseInt(second.slice(1)) + 1 : 1;
      const nets = Array.from({ length: width }, (_, index) => bitName(name, width, index));
      if (width > 1) buses.set(name, nets);
      if (keyword !== 'wire') netlist.ports.push({ name, direction: keyword, nets });
    } else if (keyword === 'assign') {
      const sources = netsOf(tokens.slice(tokens.indexOf('=') + 1), buses);
      netsOf(tokens.slice(1, tokens.indexOf('=')), buses).forEach((net, index) =>
        aliases.set(net, sources[index]!),
      );
    } else {
      netlist.cells.push(readInstance(tokens, buses));
    }
  }
  return aliases.size > 0 ? resolveAliases(netlist, aliases) : netlist;
}

/** The first word of each line inside the module: every cell type, without the cost of parsing. */
export function cellTypesIn(verilog: string): Set<string> {
  return new Set(verilog.match(/(?<=^ {1,2})\w+/gm));
}

function* statementsOf(verilog: string): Generator<string[]> {
  let tokens: string[] = [];
  for (const [token] of verilog.matchAll(/\\\S+|[\w$']+|\[[\d:]+\]|\/\/.*|[.;=)]/g)) {
    if (token === ';') {
      yield tokens;
      tokens = [];
    } else if (!token.startsWith('//')) {
      tokens.push(token);
    }
  }
  if (tokens.join() !== 'endmodule') throw new StepFailure('tool', 'The netlist is cut short');
}

function readInstance(tokens: string[], buses: Map<string, string[]>): Cell {
  const cell: Cell = { name: unescaped(tokens[1]!), type: unescaped(tokens[0]!), pins: {} };
  for (let dot = tokens.indexOf('.'); dot >= 0; dot = tokens.indexOf('.', dot + 1)) {
    const nets = netsOf(tokens.slice(dot + 2, tokens.indexOf(')', dot)), buses);
    if (nets.length > 0) cell.pins[unescaped(tokens[dot + 1]!)] = nets;
  }
  return cell;
}

/** The nets of a concatenation of names, each a scalar, a whole bus or one bit of a bus. */
function netsOf(tokens: string[], buses: Map<string, string[]>): string[] {
  if (tokens.length === 1 && !buses.has(unescaped(tokens[0]!))) return [unescaped(tokens[0]!)];
  const parts = tokens.flatMap((token, index) => {
    if (token.startsWith('[')) return [];
    const name = unescaped(token);
    const select = tokens[index + 1];
    return [select?.startsWith('[') ? [name + select] : (buses.get(name) ?? [name])];
  });
  return parts.reverse().flat();
}

function unescaped(token: string): string {
  return token.startsWith('\\') ? token.slice(1) : token;
}
