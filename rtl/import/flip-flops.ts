import { mux, type Wire } from '../build/wire.ts';
import type { Outputs } from './logic.ts';
import type { Cell } from './netlist.ts';
import type { Wiring } from './wiring.ts';

/** A control input, and the level at which it acts. */
interface Control {
  port: string;
  activeHigh: boolean;
}

type Role = 'CLK' | 'EN' | 'SRST' | 'ARST' | 'ALOAD' | 'SET' | 'CLR';

interface FlipFlop {
  controls: Partial<Record<Role, Control>>;
  resetValue: bigint;
}

/** What each letter after the name of a one-bit flip-flop stands for, by name and letter count. */
const gateLetters: Record<string, (Role | 'value')[]> = {
  FF0: [],
  DFF1: ['CLK'],
  DFF3: ['CLK', 'ARST', 'value'],
  DFFE2: ['CLK', 'EN'],
  DFFE4: ['CLK', 'ARST', 'value', 'EN'],
  SDFF3: ['CLK', 'SRST', 'value'],
  SDFFE4: ['CLK', 'SRST', 'value', 'EN'],
  SDFFCE4: ['CLK', 'SRST', 'value', 'EN'],
  ALDFF2: ['CLK', 'ALOAD'],
  ALDFFE3: ['CLK', 'ALOAD', 'EN'],
  DFFSR3: ['CLK', 'SET', 'CLR'],
  DFFSRE4: ['CLK', 'SET', 'CLR', 'EN'],
};
const gatePorts = { CLK: 'C', EN: 'E', SRST: 'R', ARST: 'R', ALOAD: 'L', SET: 'S', CLR: 'R' };

function describe(cell: Cell): FlipFlop | undefined {
  const controls: FlipFlop['controls'] = {};
  if (/^\$(ff|(a|al|s)?dffe?|sdffce|dffsre?)$/.test(cell.type)) {
    for (const role of Object.keys(gatePorts) as Role[]) {
      if (cell.has(role))
        controls[role] = { port: role, activeHigh: cell.flag(`${role}_POLARITY`) };
    }
    return { controls, resetValue: cell.bits(controls.ARST ? 'ARST_VALUE' : 'SRST_VALUE') };
  }
  const [, name, letters = ''] = /^\$_([A-Z]+)_(?:([NP01]+)_)?$/.exec(cell.type) ?? [];
  const roles = name && gateLetters[`${name}${letters.length}`];
  if (!roles) return undefined;
  roles.forEach((role, at) => {
    if (role !== 'value')
      controls[role] = { port: gatePorts[role], activeHigh: letters[at] === 'P' };
  });
  return { controls, resetValue: letters.includes('1') ? 1n : 0n };
}

/** Any of Yosys's flip-flops. An asynchronous control shows at once, and is stored at the edge. */
export function flipFlopCell(cell: Cell, wiring: Wiring): Outputs | undefined {
  const flipFlop = describe(cell);
  if (!flipFlop) return undefined;
  const { controls, resetValue } = flipFlop;
  const pin = (port: string) => wiring.read(cell.nets(port));

  function build(): Wire {
    const [enable, syncReset, asyncReset, load, set, clear] = (
      ['EN', 'SRST', 'ARST', 'ALOAD', 'SET', 'CLR'] as const
    ).map((role) => {
      const control = controls[role];
      return control && (control.activeHigh ? pin(control.port) : pin(control.port).not());
    });
    function overridden(value: Wire): Wire {
      if (asyncReset) return mux(asyncReset, resetValue, value);
      if (load) return mux(load, pin('AD'), value);
      return set && clear ? value.or(set).and(clear.not()) : value;
    }
    const { CLK: clock } = controls;
    if (clock) wiring.clock(cell, cell.nets(clock.port)[0]!, clock.activeHigh);
    const stored = wiring.register(cell.nets('Q'), (current) => {
      const enabled = (value: Wire) => (enable ? mux(enable, value, current) : value);
      const reset = (value: Wire) => (syncReset ? mux(syncReset, resetValue, value) : value);
      const resetNeedsEnable = /sdffce/i.test(cell.type);
      return overridden(resetNeedsEnable ? enabled(reset(pin('D'))) : reset(enabled(pin('D'))));
    });
    return overridden(stored);
  }
  return { Q: build };
}
