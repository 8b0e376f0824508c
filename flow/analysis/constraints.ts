import { clockPort } from '../formats/netlist.ts';
import { lookUp } from '../formats/liberty-table.ts';
import { characterise } from '../pdk/characterisation.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { word } from '../formats/tcl.ts';

/** Each output drives two of the PDK's buffers. */
export function outputLoadFf(pdk: Pdk): number {
  return Number((2 * pdk.buffer.inputCapacitanceFf).toPrecision(6));
}

/** That of the PDK's buffer into four of its kind. */
function usualSlewNs(pdk: Pdk): number {
  const [rise] = characterise(pdk.library, pdk.buffer).arcs.flatMap(
    ({ slewNs }) => slewNs[1] ?? [],
  );
  return rise ? Number(lookUp(rise, 0, 2 * outputLoadFf(pdk)).toPrecision(4)) : 0;
}

/**
 * The design as one block among others: a buffer drives each input from the clock edge on, and the
 * outputs are due at the next edge. A design without a clock port gets a virtual clock.
 */
export function constraints(pdk: Pdk, periodNs: number, isBlock = false): string {
  // What drives a block of a composed design, and what that drives, is counted in the frame.
  const driver = isBlock
    ? `set_input_transition ${usualSlewNs(pdk)}`
    : `set_driving_cell -lib_cell ${word(pdk.buffer.name)}`;
  return `
set_cmd_units -time ns -capacitance fF -resistance kohm -power mW -distance um
create_clock -name clock -period ${periodNs} {*}[get_ports -quiet ${clockPort}]
set_input_delay 0 -clock clock [all_inputs -no_clocks]
set_output_delay 0 -clock clock [all_outputs]
${driver} [all_inputs -no_clocks]
set_load ${isBlock ? 0 : outputLoadFf(pdk)} [all_outputs]
`;
}

/**
 * Once there is a clock tree, the neighbours are taken to see the clock as late as this block's
 * registers do on average. `latency` is a Tcl word for that time in ns.
 */
export function clockTreeConstraints(latency: string): string {
  return `
set_propagated_clock [get_clocks clock]
set_input_delay ${latency} -clock clock [all_inputs -no_clocks]
set_output_delay [expr {-${latency}}] -clock clock [all_outputs]
`;
}
