import type { Metrics } from '../../explore/point/metrics.ts';
import { measureArea } from '../synthesis/area.ts';
import { parseDef } from '../formats/def.ts';
import type { planLayout } from './layout.ts';
import { sizeOf } from '../formats/lef.ts';
import type { Macro } from '../memory/macro.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { drawLayout } from './picture.ts';
import { checked, rounded } from '../plausibility.ts';
import { withoutDate, withPinCapacitance } from '../formats/spef.ts';
import { readFigures } from '../formats/tcl.ts';

type PlannedLayout = ReturnType<typeof planLayout>;
type Outputs = Record<PlannedLayout['plan']['outputs'][number], string>;

/** The power grid's pins are written as ports, which the RTL does not have. */
function withoutSupplyPorts(verilog: string): string {
  return verilog.replace(/,\n +V(DD|SS)\b|^ inout V(DD|SS);\n/gm, '');
}

/** The metrics and artifacts of a finished layout. */
export function readLayout(outputs: Outputs, layout: PlannedLayout, pdk: Pdk, macros: Macro[]) {
  const { geometry, isRouted, isExtracted } = layout;
  const figures = readFigures(outputs['figures.txt']);
  const def = parseDef(outputs['layout.def']);
  const area = measureArea(def.components, pdk, macros, (type) => {
    const { width, height } = sizeOf(geometry, type);
    return width * height;
  });
  const lengths = Array.from(
    outputs['lengths.txt'].matchAll(/^[gd]rt: \S+ (\S+)/gm),
    ([, length]) => Number(length),
  );
  const wirelength = lengths.length > 0 ? lengths.reduce((a, b) => a + b) : undefined;

  const metrics: Metrics = {
    ...area.metrics,
    die_area_um2: rounded(def.die.width * def.die.height),
    wirelength_um: rounded(checked('The wire length', wirelength, 0, 1e10, 'µm')),
    ...(isRouted && {
      drc_violations: checked('The count of violations', figures.get('drc_violations'), 0, 1e9, ''),
    }),
  };
  const spef = withoutDate(outputs['wires.spef']);
  const files = {
    'netlist.v': withoutSupplyPorts(outputs['netlist.v']),
    'layout.def': outputs['layout.def'],
    'layout.svg': drawLayout(def, geometry, pdk.library),
    'wires.spef': isExtracted ? spef : withPinCapacitance(spef),
    'area.rpt': area.report,
    'layout.rpt': outputs['layout.rpt'],
    ...(isRouted && { 'drc.rpt': outputs['drc.rpt'] }),
  };
  return { metrics, files, clockLatencyNs: figures.get('clock_latency_ns') };
}
