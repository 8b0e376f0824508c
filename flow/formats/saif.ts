import type { Netlist } from './netlist.ts';

/** Means are written as whole counts over this many cycles, of 1 ns each. */
export const saifCycles = 1_000_000;

/** The activity of every port and cell pin, but for the nets that `activityOf` leaves out. */
export function writeSaif(
  netlist: Netlist,
  activityOf: (net: string) => { toggleRate: number; duty: number } | undefined,
): string {
  function entries(pin: string, nets: readonly string[]): string {
    let text = '';
    for (const [index, net] of nets.entries()) {
      const activity = activityOf(net);
      if (!activity) continue;
      const high = Math.round(activity.duty * saifCycles);
      const toggles = Math.round(activity.toggleRate * saifCycles);
      const name = escaped(nets.length > 1 ? `${pin}[${index}]` : pin);
      text += ` (${name} (T0 ${saifCycles - high}) (T1 ${high}) (TC ${toggles}))\n`;
    }
    return text;
  }

  const instances = netlist.cells.map((cell) => {
    const pins = Object.entries(cell.pins)
      .map(([pin, nets]) => entries(pin, nets))
      .join('');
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
