import { StepFailure } from '../../explore/point/failure.ts';

/** A net's number, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

export interface YosysCell {
  type: string;
  parameters: Record<string, string>;
  attributes?: Record<string, string>;
  port_directions?: Record<string, string>;
  connections: Record<string, Bit[]>;
}

/** A module as `write_json` gives it, with the fields that bear on the hardware. */
export interface YosysModule {
  attributes: Record<string, string>;
  ports: Record<string, { direction: 'input' | 'output' | 'inout'; bits: Bit[] }>;
  cells: Record<string, YosysCell>;
  netnames: Record<string, { bits: Bit[]; attributes: Record<string, string> }>;
}

export type YosysDesign = Map<string, YosysModule>;

export function parseDesign(json: string): YosysDesign {
  const { modules } = JSON.parse(json) as { modules: Record<string, YosysModule> };
  return new Map(Object.entries(modules));
}

/** A memory that is written, named after the module that declares it. */
export interface Memory {
  name: string;
  words: number;
  width: number;
  writes: number;
  /** The value of its attribute `memoryTag`, by which a script selects it. */
  tag: string;
}

export const memoryTag = 'ridgeline_memory';

export function isRam(cell: YosysCell): boolean {
  return cell.type === '$mem_v2' && parameterOf(cell, 'WR_PORTS') > 0;
}

export function parameterOf(cell: YosysCell, name: string): number {
  return Number.parseInt(cell.parameters[name]!, 2);
}

/** How an instance uses its module: per port, a letter a bit, least significant first. */
export type Usage = Record<string, string>;
export const usage = { zero: '0', one: '1', unread: 'x', live: '-' } as const;

/** What Yosys maps in one run. Its top module is always `unitTop`. */
export interface Unit {
  json: string;
  /** The original name of each module that was left as a black box, by its name in `json`. */
  blocks: Map<string, string>;
  memories: Memory[];
  /** Makes a flip-flop's name of its wire's. No name in the unit ends in it. */
  registerSuffix: string;
}

export const unitTop = 'unit';

export function isKept(module: YosysModule): boolean {
  return Number(module.attributes.keep_hierarchy) > 0;
}

/** The design's top module, with its `keep_hierarchy` modules as black boxes. */
export function topUnit(design: YosysDesign, top: string): Unit {
  const root = design.get(top);
  if (!root) throw new StepFailure('invalid', `The design has no module ${top}`);
  return extract(design, top, root, isKept);
}

/** A block with all that is inside it, its constant inputs tied and its unread outputs cut. */
export function blockUnit(design: YosysDesign, name: string, uses: Usage): Unit {
  return extract(design, name, specialise(design.get(name)!, uses), () => false);
}

/**
 * Modules are renamed in order of use and source positions are dropped, so that a block has the
 * same text, and with it the same key, in every design that holds it.
 */
function extract(
  design: YosysDesign,
  rootName: string,
  root: YosysModule,
  isBlock: (module: YosysModule) => boolean,
): Unit {
  const modules: Record<string, YosysModule> = {};
  const blocks = new Map<string, string>();
  const aliases = new Map<string, string>();
  const memories: Memory[] = [];
  const names: string[] = [];

  function aliasOf(type: string): string {
    const module = design.get(type);
    if (!module || aliases.has(type)) return aliases.get(type) ?? type;
    const alias = `module${aliases.size}`;
    aliases.set(type, alias);
    if (isBlock(module)) {
      blocks.set(alias, type);
      modules[alias] = {
        attributes: { blackbox: '1' },
        ports: module.ports,
        cells: {},
        netnames: {},
      };
    } else {
      modules[alias] = copy(type, module);
    }
    return alias;
  }

  function tagged(name: string, cell: YosysCell) {
    const tag = `m${memories.length}`;
    const [words, width] = [parameterOf(cell, 'SIZE'), parameterOf(cell, 'WIDTH')];
    memories.push({ name, words, width, writes: parameterOf(cell, 'WR_PORTS'), tag });
    return { [memoryTag]: tag };
  }

  function copy(moduleName: string, module: YosysModule): YosysModule {
    const { ports, cells, netnames } = module;
    names.push(
      ...Object.keys({ ...ports, ...cells, ...netnames }).filter((name) => name.endsWith('reg')),
    );
    const inner = (name: string) =>
      module === root && Object.hasOwn(ports, name) ? name : withoutBrackets(name);
    const copiedCells = mapValues(cells, (cell, name) => {
      const { type, parameters, connections } = cell;
      const alias = aliasOf(type);
      return {
        type: alias,
        // A generated memory's id counts through the whole design.
        parameters:
          'MEMID' in parameters ? { ...parameters, MEMID: `\\${inner(name)}` } : parameters,
        ...(isRam(cell) && { attributes: tagged(`${moduleName}.${name}`, cell) }),
        connections: blocks.has(alias) ? connections : mapKeys(connections, withoutBrackets),
      };
    });
    const copiedNets = mapValues(netnames, ({ bits, attributes: { init } }) => ({
      bits,
      attributes: { ...(init !== undefined && { init }) },
    }));
    return {
      attributes: {},
      ports: mapKeys(ports, inner),
      cells: mapKeys(copiedCells, inner),
      netnames: mapKeys(copiedNets, inner),
    };
  }

  modules[unitTop] = copy(rootName, root);
  let registerSuffix = '_reg';
  while (names.some((name) => name.endsWith(registerSuffix))) {
    registerSuffix = registerSuffix.replace(/^_?/, ':');
  }
  return { json: JSON.stringify({ modules }), blocks, memories, registerSuffix };
}

/** Yosys calls a bit of `x` and a word of a memory `x[3]`, which a wire may be called as well. */
function withoutBrackets(name: string): string {
  return name.replaceAll('%', '%%').replaceAll('[', '%(');
}

export function mapKeys<Value>(record: Record<string, Value>, change: (key: string) => string) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [change(key), value]));
}

function specialise(module: YosysModule, uses: Usage): YosysModule {
  const constants = new Map<Bit, Bit>();
  for (const [name, { bits }] of Object.entries(module.ports)) {
    bits.forEach((bit, index) => {
      const use = uses[name]![index];
      if (use === usage.zero || use === usage.one) constants.set(bit, use);
    });
  }
  const tie = (bits: Bit[]) => bits.map((bit) => constants.get(bit) ?? bit);
  const needed = registersReadInside(module);
  const inner = Object.entries(module.netnames).filter(([name]) => !Object.hasOwn(uses, name));
  return {
    attributes: module.attributes,
    ports: mapValues(module.ports, ({ direction, bits }, name) => ({
      direction,
      bits:
        direction === 'input'
          ? bits
          : tie(bits).map((bit, index) =>
              uses[name]![index] === usage.unread && !needed.has(bit) ? '0' : bit,
            ),
    })),
    cells: mapValues(module.cells, (cell) => ({
      ...cell,
      connections: mapValues(cell.connections, tie),
    })),
    netnames: Object.fromEntries(
      inner.map(([name, net]) => [name, { ...net, bits: tie(net.bits) }]),
    ),
  };
}

/** Cutting these from the outputs would save no cell, and only make one more variant to map. */
function registersReadInside({ cells }: YosysModule): Set<Bit> {
  const [stored, others] = [new Set<Bit>(), new Set<Bit>()];
  for (const { type, connections } of Object.values(cells)) {
    for (const [pin, bits] of Object.entries(connections)) {
      for (const bit of bits) (/^\$a?dff$/.test(type) && pin === 'Q' ? stored : others).add(bit);
    }
  }
  return new Set([...stored].filter((bit) => others.has(bit)));
}

export function mapValues<From, To>(
  record: Record<string, From>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(record).map(([key, value]) => [key, change(value, key)]),
  );
}
