import type { Activity } from '../../rtl/internal.ts';
import type { MappedDesign } from '../switching/cells.ts';
import { openNet } from '../switching/model.ts';

/** Means are written as whole counts over this many cycles, of 1 ns each. */
export const saifCycles = 1_000_000;

/** The activity of every port and cell pin. The analyser derives the clock network's itself. */
export function writeSaif(
  { netlist, library }: MappedDesign,
  bitOf: Map<string, number>,
  { toggleRate, duty }: Activity,
): string {
  const counts = Array.from(duty, (share, bit) => {
    const high = Math.round(share * saifCycles);
    return `(T0 ${saifCycles - high}) (T1 ${high}) (TC ${Math.round(toggleRate[bit]! * saifCycles)})`;
  });
  function entries(pin: string, nets: readonly string[]): string {
    let text = '';
    for (const [index, net] of nets.entries()) {
      const bit = bitOf.get(net);
      if (bit === undefined) continue;
      text += ` (${escaped(nets.length > 1 ? `${pin}[${index}]` : pin)} ${counts[bit]!})\n`;
    }
    return text;
  }

  const outputsOf = new Map(library.map(({ name, outputs }) => [name, outputs]));
  const instances = netlist.cells.map((cell) => {
    const open = outputsOf.get(cell.type)?.filter(({ name }) => !cell.pins[name]) ?? [];
    const pins = [
      ...Object.entries(cell.pins).map(([pin, nets]) => entries(pin, nets)),
      ...open.map(({ name }) => entries(name, [openNet(cell, name)])),
    ].join('');
    return pins && `(INSTANCE ${escaped(cell.name)} (NET\n${pins}))\n`;
  });
  return `(SAIFILE
(SAIFVERSION "2.0")
(DIRECTION "backward")
(DIVIDER / )
(TIMESCALE 1 ns)
(DURATION ${saifCycles})
(INSTANCE top
(NET
${netlist.ports.map(({ name, nets }) => entries(name, nets)).join('')})
${instances.join('')}))
`;
}

function escaped(name: string): string {
  return /\W/.test(name) ? name.replace(/\W/g, '\\$&') : name;
}
