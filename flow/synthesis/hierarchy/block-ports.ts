import { clockPort } from '../../formats/netlist.ts';
import { type Bit, isKept, mapKeys, type YosysDesign, type YosysModule } from '../yosys-design.ts';

/**
 * Gives each block's ports the names that the flow expects: plain ones, and `clk` for the clock
 * alone. A module that does not get the clock by one pin of its own is flattened instead.
 */
export function nameBlockPorts(design: YosysDesign, top: string): void {
  /** By block, the pins on which each of its instances gets the clock. */
  const uses = new Map<YosysModule, Set<string>>();
  function visit(module: YosysModule, clock: Bit[]): void {
    for (const cell of Object.values(module.cells)) {
      const child = design.get(cell.type);
      if (!child) continue;
      const pins = Object.entries(cell.connections).filter(([, bits]) =>
        bits.some((bit) => clock.includes(bit)),
      );
      if (isKept(child)) {
        const names = pins.map(([pin]) => pin).join(' ');
        uses.set(child, (uses.get(child) ?? new Set<string>()).add(names));
      } else {
        const inner = pins.flatMap(([pin, bits]) =>
          child.ports[pin]!.bits.filter((_, at) => clock.includes(bits[at]!)),
        );
        visit(child, inner);
      }
    }
  }
  const root = design.get(top);
  if (root) visit(root, root.ports[clockPort]?.bits ?? []);

  const isClocked = ({ cells }: YosysModule): boolean =>
    Object.values(cells).some(({ type, connections: { CLK, WR_CLK } }) =>
      design.has(type) ? isClocked(design.get(type)!) : (CLK ?? WR_CLK ?? []).length > 0,
    );
  for (const [block, clocks] of uses) {
    const [clock = ''] = clocks;
    if (clocks.size > 1 || (clock ? block.ports[clock]?.bits.length !== 1 : isClocked(block))) {
      block.attributes.keep_hierarchy = '0';
      // The blocks inside it are now the outermost.
      nameBlockPorts(design, top);
      return;
    }
    const taken = (name: string) => name in block.netnames || name in block.cells;
    const renamed = new Map<string, string>();
    for (const name of [...Object.keys(block.ports), clockPort]) {
      if (!taken(name) || (name !== clockPort && /^[A-Za-z_]\w*$/.test(name))) continue;
      let plain = `port${renamed.size}_${name.replace(/\W/g, '_')}`;
      while (taken(plain)) plain += '_';
      renamed.set(name, plain);
    }
    if (clock) renamed.set(clock, clockPort);
    const rename = (name: string) => renamed.get(name) ?? name;
    block.ports = mapKeys(block.ports, rename);
    block.netnames = mapKeys(block.netnames, rename);
    block.cells = mapKeys(block.cells, rename);
    for (const cell of [...design.values()].flatMap(({ cells }) => Object.values(cells))) {
      if (design.get(cell.type) === block) cell.connections = mapKeys(cell.connections, rename);
    }
  }
}
