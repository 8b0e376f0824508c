/** Drops the time of writing, so that equal runs store equal files. */
export function withoutDate(spef: string): string {
  return spef.replace(/^\*DATE .*$/m, '*DATE ""');
}

/**
 * When OpenROAD writes estimated parasitics, it leaves out the capacitance that lies on a net's
 * pins, though the net's total includes it. This shares the missing part among the pins.
 */
export function withPinCapacitance(spef: string): string {
  const net = /^(\*D_NET \S+ (\S+)\n\*CONN\n([^]*?))(?:\*CAP\n([^]*?))?(?=\*RES\n|\*END\n)/gm;
  return spef.replace(
    net,
    (text, head: string, total: string, connections: string, listed?: string) => {
      const entries = (listed ?? '').split('\n').filter(Boolean);
      const written = entries.reduce((sum, entry) => sum + Number(entry.split(' ').at(-1)), 0);
      const pins = Array.from(connections.matchAll(/^\*[PI] (\S+)/gm), ([, pin]) => pin!);
      const share = (Number(total) - written) / pins.length;
      if (!(share > 0)) return text;
      const added = pins.map(
        (pin, index) => `${entries.length + index + 1} ${pin} ${share.toPrecision(6)}`,
      );
      return `${head}*CAP\n${[...entries, ...added].join('\n')}\n`;
    },
  );
}

/** A net's parasitics. A node is `cell:pin`, a port, or a point on the wire. */
export interface Wire {
  totalFf: number;
  /** Those of cells. */
  pins: string[];
  driver?: string;
  /** Coupling to another net counts as capacitance to ground. */
  capacitors: { nodes: string[]; ff: number }[];
  resistors: { from: string; to: string; kiloohms: number }[];
}

const unitSizes: Record<string, number> = { FF: 1, PF: 1e3, KOHM: 1, OHM: 1e-3 };

/** Reads the detailed nets of a SPEF file as OpenROAD writes it, an entry to a line. */
export function* readSpef(spef: string): Generator<Wire> {
  const names = new Map<string, string>();
  const node = (text: string) =>
    text.replace(/^\*\d+/, (index) => names.get(index) ?? index).replaceAll('\\', '');
  const units = { '*C_UNIT': 1, '*R_UNIT': 1 };
  let wire: Wire | undefined;
  let section = '';
  for (const [line] of spef.matchAll(/\S.*/g)) {
    const [first = '', ...rest] = line.trimEnd().split(/\s+/);
    const value = Number(rest.at(-1));
    if (first === '*C_UNIT' || first === '*R_UNIT') {
      units[first] = Number(rest[0]) * unitSizes[rest[1]!.toUpperCase()]!;
    } else if (first === '*D_NET') {
      wire = { totalFf: value * units['*C_UNIT'], pins: [], capacitors: [], resistors: [] };
    } else if (!wire) {
      if (/^\*\d+$/.test(first)) names.set(first, rest[0]!);
    } else if (first === '*I' || first === '*P') {
      if (first === '*I') wire.pins.push(node(rest[0]!));
      if (rest[1] === (first === '*I' ? 'O' : 'I')) wire.driver = node(rest[0]!);
    } else if (first.startsWith('*')) {
      section = first;
      if (section === '*END') yield wire;
    } else if (section === '*CAP') {
      wire.capacitors.push({ nodes: rest.slice(0, -1).map(node), ff: value * units['*C_UNIT'] });
    } else if (section === '*RES') {
      const [from, to] = [node(rest[0]!), node(rest[1]!)];
      wire.resistors.push({ from, to, kiloohms: value * units['*R_UNIT'] });
    }
  }
}

/** The Elmore delay from the driver to each node. A resistor that closes a loop is left out. */
export function elmoreDelaysNs(wire: Wire, pinFf: (node: string) => number): Map<string, number> {
  if (wire.driver === undefined) return new Map();
  const neighbours = new Map<string, [node: string, kiloohms: number][]>();
  for (const { from, to, kiloohms } of wire.resistors) {
    for (const [a, b] of [
      [from, to],
      [to, from],
    ] as const) {
      if (!neighbours.has(a)) neighbours.set(a, []);
      neighbours.get(a)!.push([b, kiloohms]);
    }
  }
  const tree = new Map([[wire.driver, { parent: wire.driver, kiloohms: 0, beyondFf: 0 }]]);
  for (const parent of tree.keys()) {
    for (const [node, kiloohms] of neighbours.get(parent) ?? []) {
      if (!tree.has(node)) tree.set(node, { parent, kiloohms, beyondFf: pinFf(node) });
    }
  }
  for (const { nodes, ff } of wire.capacitors) {
    const own = nodes.find((node) => tree.has(node));
    if (own !== undefined) tree.get(own)!.beyondFf += ff;
  }
  for (const { parent, beyondFf } of [...tree.values()].reverse())
    tree.get(parent)!.beyondFf += beyondFf;

  const delays = new Map<string, number>();
  for (const [node, { parent, kiloohms, beyondFf }] of tree) {
    // kΩ × fF = ps
    delays.set(node, (delays.get(parent) ?? 0) + (kiloohms * beyondFf) / 1000);
  }
  return delays;
}
