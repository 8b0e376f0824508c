import { StepFailure } from '../../explore/point/failure.ts';

/** A net's number, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

export interface YosysCell {
  type: string;
  parameters: Record<string, string>;
  attributes?: Record<string, string>;
  connections: Record<string, Bit[]>;
}

/** A module as `write_json` gives it, with the fields that bear on the hardware. */
interface YosysModule {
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

export interface Memory {
  name: string;
  words: number;
  width: number;
}

/** The memories that are written, each named after the module that declares it. */
export function writtenMemories(design: YosysDesign): Memory[] {
  return [...design].flatMap(([module, { cells }]) =>
    Object.entries(cells)
      .filter(([, cell]) => cell.type === '$mem_v2' && parameterOf(cell, 'WR_PORTS') > 0)
      .map(([name, cell]) => ({
        name: `${module}.${name}`,
        words: parameterOf(cell, 'SIZE'),
        width: parameterOf(cell, 'WIDTH'),
      })),
  );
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
}

export const unitTop = 'unit';

/** The design's top module, with its `keep_hierarchy` modules as black boxes. */
export function topUnit(design: YosysDesign, top: string): Unit {
  const root = design.get(top);
  if (!root) throw new StepFailure('invalid', `The design has no module ${top}`);
  return extract(design, root, (module) => Number(module.attributes.keep_hierarchy) > 0);
}

/** A block with all that is inside it, its constant inputs tied and its unread outputs cut. */
export function blockUnit(design: YosysDesign, name: string, uses: Usage): Unit {
  return extract(design, specialise(design.get(name)!, uses), () => false);
}

/**
 * Modules are renamed in order of use and source positions are dropped, so that a block has the
 * same text, and with it the same key, in every design that holds it.
 */
function extract(
  design: YosysDesign,
  root: YosysModule,
  isBlock: (module: YosysModule) => boolean,
): Unit {
  const modules: Record<string, YosysModule> = {};
  const blocks = new Map<string, string>();
  const aliases = new Map<string, string>();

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
      modules[alias] = copy(module);
    }
    return alias;
  }

  function copy({ ports, cells, netnames }: YosysModule): YosysModule {
    return {
      attributes: {},
      ports,
      cells: mapValues(cells, ({ type, parameters, connections }, name) => ({
        type: aliasOf(type),
        // A generated memory's id counts through the whole design.
        parameters: 'MEMID' in parameters ? { ...parameters, MEMID: `\\${name}` } : parameters,
        connections,
      })),
      netnames: mapValues(netnames, ({ bits, attributes: { init } }) => ({
        bits,
        attributes: { ...(init !== undefined && { init }) },
      })),
    };
  }

  modules[unitTop] = copy(root);
  return { json: JSON.stringify({ modules }), blocks };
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
