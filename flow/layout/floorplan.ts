import { type Geometry, layerOf, type Size, sizeOf } from '../formats/lef.ts';
import { microns, roundUp } from '../memory/macro-lef.ts';
import type { Layout } from '../pdk/manifest.ts';
import { word } from '../formats/tcl.ts';

interface Floorplan {
  core: Size;
  /** Between core and die, on each side. */
  margin: Size;
}

/** Below this, taps, the power grid and a clock buffer do not fit. */
const leastRows = 6;

/** A square core of whole rows, in a die with room on its edge for every port bit. */
export function planFloor(
  coreAreaUm2: number,
  portBits: number,
  macros: Size[],
  layout: Layout,
  geometry: Geometry,
): Floorplan {
  const site = sizeOf(geometry, layout.site);
  const around = (lengths: number[]) => Math.max(0, ...lengths) + leastRows * site.height;
  const height = roundUp(
    Math.max(Math.sqrt(coreAreaUm2), around(macros.map((size) => size.height))),
    site.height,
  );
  const width = roundUp(
    Math.max(coreAreaUm2 / height, around(macros.map((size) => size.width))),
    site.width,
  );

  const pinPitch = Math.max(
    ...Object.values(layout.pin_layers).map((name) => layerOf(geometry, name).pitch),
  );
  // Pins take every other track, and the corners stay free.
  const edge = (2.5 * pinPitch * portBits) / 4 + 2;
  const margin = Math.max(site.height, (edge - Math.min(width, height)) / 2);
  return {
    core: { width, height },
    margin: { width: roundUp(margin, site.width), height: roundUp(margin, site.height) },
  };
}

function dieOf({ core, margin }: Floorplan): Size {
  return { width: core.width + 2 * margin.width, height: core.height + 2 * margin.height };
}

/** In Python, because the Tcl command for it crashes OpenROAD's Python module. */
export function floorplanPython(plan: Floorplan, layout: Layout): string {
  const { core, margin } = plan;
  const die = dieOf(plan);
  const corners = (...values: number[]) => `rectangle(${values.map(microns).join(', ')})`;
  return `
try:
    from openroad import odb
except ImportError:
    import odb
rectangle = lambda *corners: odb.Rect(*(round(c * design.getBlock().getDbUnitsPerMicron()) for c in corners))
floorplan = design.getFloorplan()
floorplan.initFloorplan(
    ${corners(0, 0, die.width, die.height)},
    ${corners(margin.width, margin.height, margin.width + core.width, margin.height + core.height)},
    floorplan.findSite(${JSON.stringify(layout.site)}))
for layer in tech.getDB().getTech().getLayers():
    if min(layer.getOffsetX(), layer.getOffsetY()) < 0:  # makeTracks refuses these
        layer.setOffsetXY(layer.getOffsetX() % layer.getPitchX(), layer.getOffsetY() % layer.getPitchY())
floorplan.makeTracks()
`;
}

/** Rails along the rows, and two sets of stripes, drawn closer where a core or macro is small. */
export function powerGrid(
  { core }: Floorplan,
  macros: Size[],
  layout: Layout,
  geometry: Geometry,
): string {
  const { power_pins, ground_pins, rails, stripes } = layout.power;
  const spans = [core.width, Math.min(core.height, ...macros.map(({ height }) => 0.7 * height))];
  const stripeLines = stripes.map(({ layer, width, pitch }, index) => {
    const track = layerOf(geometry, layer).pitch;
    const fitted = Math.min(pitch, spans[index]!);
    const [step, offset] = [roundUp(fitted - 4 * track, 4 * track), roundUp(fitted / 4, track)].map(
      microns,
    );
    return `add_pdn_stripe -grid core -layer ${word(layer)} -width ${width} -pitch ${step!} -offset ${offset!}`;
  });
  const layers = [...rails, ...stripes].map(({ layer }) => word(layer));
  const connect = (grid: string, upper: number) =>
    `add_pdn_connect -grid ${grid} -layers {${layers[upper - 1]!} ${layers[upper]!}}`;
  const macroGrid = `define_pdn_grid -macro -name macros -default\n${connect('macros', layers.length - 1)}`;
  return `
add_global_connection -net VDD -pin_pattern ${word(`^(${power_pins.join('|')})$`)} -power
add_global_connection -net VSS -pin_pattern ${word(`^(${ground_pins.join('|')})$`)} -ground
global_connect
set_voltage_domain -power VDD -ground VSS
define_pdn_grid -name core -pins ${layers.at(-1)!}
${rails.map(({ layer, width }) => `add_pdn_stripe -grid core -layer ${word(layer)} -width ${width} -followpins`).join('\n')}
${stripeLines.join('\n')}
${layers
  .slice(1)
  .map((_, lower) => connect('core', lower + 1))
  .join('\n')}
${macros.length > 0 ? macroGrid : ''}
pdngen
`;
}
