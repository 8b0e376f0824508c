import { sha256 } from '../../../common/digest.ts';
import {
  type Bit,
  mapValues,
  parameterOf,
  type YosysCell,
  type YosysDesign,
  type YosysModule,
} from '../yosys-design.ts';

/** Modules with the same ports and logic, whatever they and their parts are called. */
export interface Kind {
  name: string;
  ownGates: number;
  gates: number;
  children: Kind[];
  /** For each instance and port, the nets on it, named alike all over the design. */
  instances: Record<string, string>[];
  mayBeBlock: boolean;
}

/** The kind of each module, by its name. */
export function kindsOf(design: YosysDesign): Map<string, Kind> {
  const [byName, byLogic] = [new Map<string, Kind>(), new Map<string, Kind>()];
  function kindOf(name: string): Kind | undefined {
    const module = design.get(name);
    if (!module || byName.has(name)) return byName.get(name);
    const cells = Object.values(module.cells);
    const children = cells.flatMap(({ type }) => kindOf(type) ?? []);
    const ownGates = cells.reduce((sum, it) => sum + (design.has(it.type) ? 0 : gatesIn(it)), 0);
    const gates = children.reduce((sum, child) => sum + child.gates, ownGates);
    const mayBeBlock = !/^(0+|no|false)$/i.test(module.attributes.keep_hierarchy ?? '');
    const logic = digestOfLogic(module, (type) => kindOf(type)?.name ?? type);
    const kind = byLogic.get(logic) ?? {
      name,
      ownGates,
      gates,
      children,
      instances: [],
      mayBeBlock,
    };
    byLogic.set(logic, kind);
    byName.set(name, kind);
    return kind;
  }
  for (const name of design.keys()) kindOf(name);
  return byName;
}

/** Fills in the kinds' `instances`, from the top module down. */
export function listInstances(design: YosysDesign, kinds: Map<string, Kind>, top: string): void {
  let serial = 0;
  function visit(name: string, outer: Record<string, string[] | undefined>): void {
    const { ports, cells } = design.get(name)!;
    const instance = serial++;
    const known = new Map<Bit, string | undefined>();
    for (const [port, { bits }] of Object.entries(ports)) {
      bits.forEach((bit, at) => known.set(bit, outer[port]?.[at]));
    }
    const netOf = (bit: Bit) =>
      typeof bit === 'string' ? bit : (known.get(bit) ?? `${instance}/${bit}`);
    kinds.get(name)!.instances.push(mapValues(ports, ({ bits }) => bits.map(netOf).join()));
    for (const { type, connections } of Object.values(cells)) {
      if (design.has(type))
        visit(
          type,
          mapValues(connections, (bits) => bits.map(netOf)),
        );
    }
  }
  visit(top, {});
}

export function outputsOf({ connections, port_directions: directions }: YosysCell): Bit[] {
  return Object.entries(connections).flatMap(([pin, bits]) =>
    directions?.[pin] === 'output' ? bits : [],
  );
}

/** A rough count, from the word-level cell's widths. */
export function gatesIn(cell: YosysCell): number {
  const number = (parameter: string) => parameterOf(cell, parameter);
  if (cell.type === '$mem_v2') return (Math.min(number('SIZE'), 256) * number('WIDTH')) / 4;
  if (/^\$(mul|div|mod)$/.test(cell.type)) return 2 * number('A_WIDTH') * number('B_WIDTH');
  return outputsOf(cell).length * (/^\$(add|sub|s?sh|pmux|bmux)/.test(cell.type) ? 3 : 1);
}

/** Nets and cells are numbered as a walk back from the ports meets them, so names play no part. */
function digestOfLogic(module: YosysModule, typeOf: (type: string) => string): string {
  const drivers = new Map(
    Object.values(module.cells).flatMap((cell) =>
      outputsOf(cell).map((bit) => [bit, cell] as const),
    ),
  );
  const numbers = new Map<Bit, number>();
  const met = new Set<YosysCell>();
  const numbered = (bit: Bit) => {
    if (typeof bit === 'string') return bit;
    if (!numbers.has(bit)) numbers.set(bit, numbers.size);
    if (drivers.has(bit)) met.add(drivers.get(bit)!);
    return numbers.get(bit);
  };
  const inOrder = <Value>(record: Record<string, Value>) =>
    Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));
  const parts: unknown[] = inOrder(module.ports).map(([name, { direction, bits }]) => [
    name,
    direction,
    bits.map(numbered),
  ]);
  for (const { type, parameters, connections } of met) {
    const pins = inOrder(connections).map(([pin, bits]) => [pin, bits.map(numbered)]);
    parts.push([typeOf(type), inOrder({ ...parameters, MEMID: '' }), pins]);
  }
  return sha256(JSON.stringify(parts));
}
