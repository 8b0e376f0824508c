/** A Yosys design as one flat list of cells, joined by numbered nets. */
import { RtlError } from '../error.ts';

/** One bit of wiring, or the constant `0`, `1`, `x` or `z`. */
export type Net = number | string;
/** Least significant first. */
export type Nets = readonly Net[];
type Values = Record<string, string | number | undefined>;

/** The parts of `write_json`'s output that matter here. */
export interface JsonModule {
  attributes?: Values;
  ports?: Record<string, { direction: string; bits: Nets; signed?: number }>;
  cells?: Record<string, JsonCell>;
  netnames?: Record<string, { bits: Nets; attributes?: Values }>;
  memories?: Record<string, { width: number; size: number; start_offset: number }>;
}

export interface JsonCell {
  type: string;
  parameters?: Values;
  attributes?: Values;
  port_directions?: Record<string, string>;
  connections: Record<string, Nets>;
}

export interface NamedNets {
  name: string;
  nets: Nets;
  initial?: string | number;
  /** The line that declares it. */
  place?: string;
}

/** Yosys writes a number in binary, most significant bit first. Unknown bits count as 0. */
export function toBits(value: string | number = 0): bigint {
  if (typeof value === 'number') return BigInt.asUintN(32, BigInt(value));
  if (!/^[01xz]*$/.test(value)) throw new RtlError(`Expected a binary number, not ${value}`);
  return BigInt(`0b0${value.replace(/[xz]/g, '0')}`);
}

/** The `file:line` in a `src` attribute. */
function lineOf(attributes?: Values): string | undefined {
  return /^[^|]*?:\d+/.exec(String(attributes?.src))?.[0];
}

export class Cell {
  readonly type: string;

  constructor(
    /** The instances around it, as `core.alu.`. */
    readonly scope: string,
    private readonly name: string,
    readonly json: JsonCell,
    private readonly resolve: (net: Net) => Net,
  ) {
    this.type = json.type;
  }

  /** Its source line, or else its name. */
  get place(): string {
    return lineOf(this.json.attributes) ?? this.scope + this.name;
  }

  has(port: string): boolean {
    return Object.hasOwn(this.json.connections, port);
  }

  nets(port: string): Nets {
    if (!this.has(port))
      throw new RtlError(`The ${this.type} at ${this.place} has no port ${port}`);
    return this.json.connections[port]!.map(this.resolve);
  }

  bits(parameter: string): bigint {
    return toBits(this.json.parameters?.[parameter]);
  }

  flag(parameter: string, bit = 0): boolean {
    return ((this.bits(parameter) >> BigInt(bit)) & 1n) === 1n;
  }

  number(parameter: string): number {
    return Number(BigInt.asIntN(32, this.bits(parameter)));
  }
}

const deepestHierarchy = 200;

export class Netlist {
  readonly cells: Cell[] = [];
  readonly memories = new Map<string, NonNullable<JsonModule['memories']>[string]>();
  /** Outer names come first. */
  readonly names: NamedNets[];
  readonly ports: { name: string; direction: string; signed: boolean; nets: Nets }[];
  /** What cannot be imported, and where. */
  readonly #unsupported = new Map<string, Set<string>>();
  readonly #aliases = new Map<Net, Net>();
  readonly #names: NamedNets[] = [];
  #bitNames?: Map<Net, { name: string; place?: string }>;
  #netCount = 0;

  constructor(
    private readonly modules: ReadonlyMap<string, JsonModule>,
    readonly top: string,
  ) {
    const module = modules.get(top)!;
    const global = this.#inline(module, '', 0);
    const resolve = (nets: Nets) => nets.map((net) => this.#find(net));
    this.names = this.#names.map((named) => ({ ...named, nets: resolve(named.nets) }));
    this.ports = Object.entries(module.ports ?? {}).map(([name, { direction, signed, bits }]) => ({
      name,
      direction,
      signed: Boolean(signed),
      nets: resolve(bits.map(global)),
    }));
  }

  /** As `data[3]`. Nets that only Yosys has named, with a `$`, have none. */
  nameOf(net: Net): string | undefined {
    return this.#declarationOf(net)?.name;
  }

  /** As `data[3] (top.v:12)`. */
  nameAndLineOf(net: Net): string | undefined {
    const { name, place } = this.#declarationOf(net) ?? {};
    return name && place ? `${name} (${place})` : name;
  }

  #declarationOf(net: Net) {
    const depthOf = ({ name }: NamedNets) => name.split('.').length;
    this.#bitNames ??= new Map(
      this.names
        .filter(({ name }) => !name.includes('$'))
        .sort((a, b) => depthOf(a) - depthOf(b))
        .reverse()
        .flatMap(({ name, nets, place }) =>
          nets.map(
            (it, bit) => [it, { name: nets.length > 1 ? `${name}[${bit}]` : name, place }] as const,
          ),
        ),
    );
    return typeof net === 'number' ? this.#bitNames.get(net) : undefined;
  }

  /** Notes a construct that cannot be imported, so that one error can name them all. */
  refuse(construct: string, place: string): void {
    this.#unsupported.set(
      construct,
      (this.#unsupported.get(construct) ?? new Set<string>()).add(place),
    );
  }

  throwIfRefused(): void {
    if (this.#unsupported.size === 0) return;
    const lines = [...this.#unsupported].map(([construct, places]) => {
      const more = places.size > 5 ? ` and ${places.size - 5} more` : '';
      return `- ${construct}: ${[...places].slice(0, 5).join(', ')}${more}`;
    });
    throw new RtlError(`${this.top} has unsupported constructs:\n${lines.join('\n')}`);
  }

  #find(net: Net): Net {
    let root = net;
    while (this.#aliases.has(root)) root = this.#aliases.get(root)!;
    if (root !== net) this.#aliases.set(net, root);
    return root;
  }

  #join(left: Nets, right: Nets, place: string): void {
    left.slice(0, right.length).forEach((net, at) => {
      const [a, b] = [this.#find(net), this.#find(right[at]!)];
      if (a === b) return;
      if (typeof a === 'number') this.#aliases.set(a, b);
      else if (typeof b === 'number') this.#aliases.set(b, a);
      else if (a !== 'x' && b !== 'x') this.refuse('a wire with several drivers', place);
    });
  }

  /** Adds a copy of a module, and returns the map from its nets to the design's. */
  #inline(module: JsonModule, scope: string, depth: number): (net: Net) => Net {
    if (depth > deepestHierarchy) throw new RtlError(`A module of ${this.top} instantiates itself`);
    const numbers = new Map<Net, Net>();
    const global = (net: Net): Net => {
      if (typeof net === 'string') return net;
      if (!numbers.has(net)) numbers.set(net, this.#netCount++);
      return numbers.get(net)!;
    };
    for (const [name, { bits, attributes }] of Object.entries(module.netnames ?? {})) {
      this.#names.push({
        name: scope + name,
        nets: bits.map(global),
        initial: attributes?.init,
        place: lineOf(attributes),
      });
    }
    for (const [name, memory] of Object.entries(module.memories ?? {})) {
      this.memories.set(scope + name, memory);
    }
    for (const [name, json] of Object.entries(module.cells ?? {})) {
      const cell = new Cell(scope, name, json, (net) => this.#find(global(net)));
      const child = this.modules.get(json.type);
      if (['$_BUF_', '$buf'].includes(json.type)) {
        this.#join(cell.nets('Y'), cell.nets('A'), cell.place);
      } else if (!child && json.type.startsWith('$') && !json.type.startsWith('$paramod')) {
        this.cells.push(cell);
      } else if (!child || toBits(child.attributes?.blackbox)) {
        this.refuse(`the black box ${json.type}`, cell.place);
      } else if (Object.keys(json.parameters ?? {}).length > 0) {
        this.refuse(
          "an instance whose parameters Yosys's hierarchy pass has not applied",
          cell.place,
        );
      } else {
        const inner = this.#inline(child, `${scope}${name}.`, depth + 1);
        for (const port of Object.keys(json.connections)) {
          const bits = child.ports?.[port]?.bits;
          if (bits) this.#join(bits.map(inner), cell.nets(port), cell.place);
          else this.refuse(`a connection to ${port}, which ${json.type} lacks`, cell.place);
        }
      }
    }
    return global;
  }
}
