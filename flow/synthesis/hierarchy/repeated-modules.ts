/** Finds the modules of a user's design that repeat enough to be mapped once, as blocks. */
import { leastSparedCells } from '../composition.ts';
import { type Bit, parseDesign, type YosysCell, type YosysDesign } from '../yosys-design.ts';
import { gatesIn, type Kind, kindsOf, listInstances, outputsOf } from './module-kinds.ts';

/** Below these, too much is lost at a block's border for the time that it saves. */
const least = { instances: 4, gates: 150 };

/** The part of a block's gates that may be logic which a flat design would build only once. */
const mostSharable = 0.03;

/**
 * Takes one hierarchy as JSON and as Verilog. Gives Verilog that has each kind of module once, with
 * `keep_hierarchy` on the blocks, or nothing if there are none.
 */
export function withBlocks(json: string, verilog: string): string | undefined {
  const design = parseDesign(json);
  const kinds = kindsOf(design);
  const placed = new Set([...kinds.values()].flatMap(({ children }) => children));
  const top = [...kinds.values()].find((kind) => !placed.has(kind))!;
  listInstances(design, kinds, top.name);
  // Each kind comes after those inside it.
  const spared = new Map<Kind, number>();
  for (const kind of new Set(kinds.values())) {
    const inside = kind.children.reduce((sum, child) => sum + spared.get(child)!, 0);
    spared.set(kind, inside + sharableGates(kind, design));
    if (spared.get(kind)! > mostSharable * kind.gates) kind.mayBeBlock = false;
  }
  const { blocks } = cheapestMapping(top, new Map());
  if (blocks.length === 0) return undefined;

  const plain = (written: string) => written.replace(/^\\/, '');
  // JSON keeps the backslash of some escaped names.
  const kindOf = (written: string) => kinds.get(written) ?? kinds.get(plain(written));
  return verilog
    .replace(/^module (\\\S+|[\w$]+) ?\([^]*?^endmodule\n/gm, (text, written: string) => {
      const kind = kindOf(written)!;
      if (plain(kind.name) !== plain(written)) return '';
      return blocks.includes(kind) ? `(* keep_hierarchy *)\n${text}` : text;
    })
    .replace(/^ {2}(\S+) +(?=\S+ +\($)/gm, (text, written: string) => {
      const kind = kindOf(written);
      return kind ? `  \\${plain(kind.name)} ` : text;
    });
}

interface Mapping {
  blocks: Kind[];
  gates: number;
}

/** The blocks at or under a kind that leave the fewest gates to map. */
function cheapestMapping(kind: Kind, known: Map<Kind, Mapping>): Mapping {
  if (known.has(kind)) return known.get(kind)!;
  const [instances, gates] = [kind.instances.length, kind.gates];
  const inner = [...new Set(kind.children)].map((child) => cheapestMapping(child, known));
  const opened = {
    blocks: [...new Set(inner.flatMap(({ blocks }) => blocks))],
    gates: inner.reduce((sum, it) => sum + it.gates, kind.ownGates * instances),
  };
  const isBlock =
    kind.mayBeBlock &&
    instances >= least.instances &&
    gates >= least.gates &&
    (instances - 1) * gates > leastSparedCells &&
    gates <= opened.gates;
  known.set(kind, isBlock ? { blocks: [kind], gates } : opened);
  return known.get(kind)!;
}

/** How many of an instance's own gates, on average, repeat another instance's on the same inputs. */
function sharableGates({ name, instances }: Kind, design: YosysDesign): number {
  if (instances.length < 2) return 0;
  const { ports, cells } = design.get(name)!;
  const readers = new Map<Bit, YosysCell[]>();
  for (const cell of Object.values(cells)) {
    for (const [pin, bits] of Object.entries(cell.connections)) {
      if (cell.port_directions?.[pin] === 'output') continue;
      for (const bit of bits) (readers.get(bit) ?? readers.set(bit, []).get(bit)!).push(cell);
    }
  }
  const inputsOf = new Map<YosysCell, string[]>();
  for (const [port, { direction, bits }] of Object.entries(ports)) {
    const readersOf = (nets: Bit[]) => nets.flatMap((net) => readers.get(net) ?? []);
    const reached = new Set(direction === 'input' ? readersOf(bits) : []);
    for (const cell of reached) {
      inputsOf.set(cell, [...(inputsOf.get(cell) ?? []), port]);
      for (const reader of readersOf(outputsOf(cell))) reached.add(reader);
    }
  }
  let gates = 0;
  for (const [cell, inputs] of inputsOf) {
    if (design.has(cell.type)) continue;
    // What follows from constants alone leaves a block as well.
    const operands = instances
      .map((nets) => inputs.map((port) => nets[port]).join())
      .filter((nets) => nets.includes('/'));
    gates += gatesIn(cell) * (operands.length - new Set(operands).size);
  }
  return gates / instances.length;
}
