import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { figuresOf } from '../synthesis/area.ts';
import { clockTreeConstraints, constraints } from '../analysis/constraints.ts';
import { floorplanPython, planFloor, powerGrid } from './floorplan.ts';
import { type Geometry, layerOf, readGeometry, sizeOf } from '../formats/lef.ts';
import { macroLef } from '../memory/macro-lef.ts';
import type { Macro } from '../memory/macro.ts';
import type { Layout } from '../pdk/manifest.ts';
import { clockPort, type Netlist, writeNetlist } from '../formats/netlist.ts';
import type { Pdk, PdkLayout } from '../pdk/pdk.ts';
import { numbered } from '../tool-run.ts';
import { list, openroadPlan, word } from '../formats/tcl.ts';
import { timingLiberty } from '../pdk/tool-liberty.ts';

interface LayoutRequest {
  netlist: Netlist;
  macros: Macro[];
  targetNs: number;
  utilization: number;
  density: number;
  /** What to size the core for, if not the netlist as it is. */
  cellAreaUm2?: number;
  /** Whether detailed routing follows global routing. */
  isRouted: boolean;
}

/** Floorplan, placement, clock tree, timing repair and routing, in one run of OpenROAD. */
export function planLayout(request: LayoutRequest, pdk: Pdk, kit: PdkLayout) {
  const { netlist, macros, isRouted } = request;
  const { settings } = kit;
  const geometry = readGeometry(kit.lef);
  checkWires(settings, geometry);
  const macroLefs = macros.map((macro) => {
    const { lef, size } = macroLef(macro, figuresOf(macro, pdk).areaUm2, settings, geometry);
    geometry.sizes.set(macro.name, size);
    return lef;
  });
  const macroSizes = macros.map(({ name }) => sizeOf(geometry, name));
  const floor = planFloor(
    (request.cellAreaUm2 ?? footprint(netlist, geometry)) / request.utilization,
    netlist.ports.flatMap(({ nets }) => nets).length,
    macroSizes,
    settings,
    geometry,
  );

  const lefs = numbered('cells', 'lef', [...kit.lef, ...macroLefs]);
  const needed = new Set([
    ...netlist.cells.map(({ type }) => type),
    ...settings.clock_buffers,
    pdk.buffer.name,
  ]);
  const cells = [...pdk.library.cells.values()].filter(
    ({ name }) => needed.has(name) || (geometry.sizes.has(name) && !pdk.unusable.has(name)),
  );
  const liberty = timingLiberty(pdk, cells, macros);
  const unusable = cells.map(({ name }) => name).filter((name) => pdk.unusable.has(name));
  const rules = isRouted ? kit.extractionRules : undefined;
  const load = `
${Object.keys(lefs)
  .map((file) => `read_lef ${file}`)
  .join('\n')}
${liberty.tcl}
read_verilog synthesized.v
link_design ${word(netlist.name)}
source constraints.sdc
${unusable.length > 0 ? `set_dont_use ${list(unusable)}` : ''}
`;
  const plan = openroadPlan(
    [
      { name: 'load', tcl: load },
      { python: floorplanPython(floor, settings) },
      {
        name: 'floorplan',
        tcl:
          floorplan(settings, geometry, macros.length > 0) +
          powerGrid(floor, macroSizes, settings, geometry),
      },
      { name: 'place', tcl: placement(settings, request.density) },
      ...(isClocked(netlist) ? [{ name: 'clock', tcl: clockTree(settings) }] : []),
      { name: 'repair', tcl: repairAndGlobalRouting },
      ...(isRouted ? [{ name: 'route', tcl: detailedRouting }] : []),
      {
        name: 'finish',
        tcl:
          writeLayout +
          (rules === undefined ? estimation : extraction) +
          results(settings, isRouted),
      },
    ],
    {
      ...lefs,
      ...liberty.files,
      'synthesized.v': writeNetlist(netlist),
      'constraints.sdc': constraints(pdk, request.targetNs),
      ...(rules !== undefined && { 'extraction.rules': rules }),
    },
    ['netlist.v', 'layout.def', 'wires.spef', 'layout.rpt', 'drc.rpt', 'lengths.txt'],
  );
  return { plan, geometry, isRouted, isExtracted: rules !== undefined };
}

/** OpenROAD takes a layer without figures as an ideal wire. */
function checkWires({ signal_layers, wires }: Layout, geometry: Geometry): void {
  const [lowest, highest] = signal_layers.map((name) =>
    geometry.layers.indexOf(layerOf(geometry, name)),
  );
  for (const { name, hasParasitics } of geometry.layers.slice(lowest, highest! + 1)) {
    if (hasParasitics || Object.hasOwn(wires, name)) continue;
    throw new StepFailure(
      'invalid',
      `The LEF gives no resistance and capacitance for ${name}: add it to layout.wires in the PDK's manifest`,
    );
  }
}

/** The area that the cells had grown to, if a run failed because they overflowed the core. */
export function overflowedArea(error: unknown): number | undefined {
  const area = /Cells of ([\d.]+) um2 do not fit/.exec(messageOf(error))?.[1];
  return area === undefined ? undefined : Number(area);
}

function footprint(netlist: Netlist, geometry: Geometry): number {
  return netlist.cells.reduce((sum, { type }) => {
    const { width, height } = sizeOf(geometry, type);
    return sum + width * height;
  }, 0);
}

function isClocked({ ports, cells }: Netlist): boolean {
  const clock = ports.find(({ name }) => name === clockPort)?.nets[0];
  return cells.some(({ pins }) => Object.values(pins).some((nets) => nets[0] === clock));
}

function floorplan(layout: Layout, geometry: Geometry, hasMacros: boolean): string {
  const { tap, wire_layers, signal_layers } = layout;
  const wires = Object.entries(layout.wires).map(
    ([layer, { ohm_per_um, ff_per_um }]) =>
      `set_layer_rc -layer ${word(layer)} -resistance ${ohm_per_um / 1000} -capacitance ${ff_per_um}`,
  );
  const halo = 2 * sizeOf(geometry, layout.site).height;
  return `
${wires.join('\n')}
set_wire_rc -signal -layer ${word(wire_layers.signal)}
set_wire_rc -clock -layer ${word(wire_layers.clock)}
set_routing_layers -signal ${word(signal_layers.join('-'))}
# Global routing cannot see the tracks that pins and vias will take.
set_global_routing_layer_adjustment ${word(signal_layers.join('-'))} 0.3
# Synthesis buffered without knowing where cells lie.
remove_buffers
${hasMacros ? `rtl_macro_placer -halo_width ${halo} -halo_height ${halo}` : ''}
${tap ? `tapcell -tapcell_master ${word(tap.cell)} -distance ${tap.distance} -halo_width_x ${halo} -halo_width_y ${halo}` : `cut_rows -halo_width_x ${halo} -halo_width_y ${halo}`}
`;
}

function placement({ pin_layers }: Layout, density: number): string {
  return `
proc legalize {} {
  if {[catch detailed_placement]} {
    error "Cells of [format %.1f [expr {[rsz::design_area] * 1e12}]] um2 do not fit the core"
  }
}
# Taps and whole rows can put the least feasible density above the one asked for.
set density [expr {[gpl::get_global_placement_uniform_density] + 0.02}]
if {$density < ${density}} {set density ${density}}
if {$density > 1} {set density 1.0}
global_placement -density $density -skip_io
place_pins -hor_layers ${word(pin_layers.horizontal)} -ver_layers ${word(pin_layers.vertical)}
global_placement -density $density
estimate_parasitics -placement
set_max_fanout 32 [current_design]
repair_design -slew_margin 20 -cap_margin 20
legalize
`;
}

function clockTree({ clock_buffers }: Layout): string {
  return `
clock_tree_synthesis -buf_list ${list(clock_buffers)} -root_buf ${word(clock_buffers[0]!)} -sink_clustering_enable -repair_clock_nets
legalize
set_propagated_clock [get_clocks clock]
estimate_parasitics -placement
# By register, from commands that OpenSTA 2 and 3 share.
set arrivals [dict create]
set data_pins [all_registers -data_pins]
foreach end [find_timing_paths -to $data_pins -group_path_count [llength $data_pins]] {
  if {[$end is_check]} {dict set arrivals [[$end pin] instance] [$end target_clk_delay]}
}
set arrivals [dict values $arrivals]
set latency [format %.4f [expr {1e9 * [tcl::mathop::+ {*}$arrivals] / max([llength $arrivals], 1)}]]
figure clock_latency_ns $latency
${clockTreeConstraints('$latency')}
`;
}

const repairAndGlobalRouting = `
estimate_parasitics -placement
repair_timing -setup -repair_tns 100 -skip_last_gasp
repair_timing -hold -max_buffer_percent 100
legalize
optimize_mirroring
check_placement
global_connect
global_route -congestion_iterations 50 -verbose
close [open drc.rpt w]
`;

const detailedRouting = `
detailed_route -output_drc drc.rpt -or_seed 1
figure drc_violations [detailed_route_num_drvs]
`;

/** Before extraction, which reorders the wires into paths that cross layers. */
const writeLayout = `
check_power_grid -net VDD -dont_require_terminals
check_power_grid -net VSS -dont_require_terminals
write_def layout.def
`;

const estimation = `
estimate_parasitics -global_routing -spef_file wires.spef
`;

const extraction = `
define_process_corner -ext_model_index 0 typical
extract_parasitics -ext_model_file extraction.rules
write_spef wires.spef
read_spef wires.spef
`;

function results({ tap }: Layout, isRouted: boolean): string {
  return `
foreach message {237 238 239 240 241} {suppress_message GRT $message}
report_wire_length -net * ${isRouted ? '-detailed_route' : '-global_route'} -file lengths.txt
report_worst_slack -max -digits 4 > layout.rpt
report_worst_slack -min -digits 4 >> layout.rpt
report_checks -path_delay min_max -format full_clock_expanded -digits 4 >> layout.rpt
report_check_types -max_slew -max_capacitance -violators >> layout.rpt
write_verilog ${tap ? `-remove_cells ${word(tap.cell)} ` : ''}netlist.v
`;
}
