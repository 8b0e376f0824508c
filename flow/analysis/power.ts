import { StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Metrics } from '../../explore/point/metrics.ts';
import { checked, rounded, table } from '../plausibility.ts';
import { word } from '../formats/tcl.ts';

/** The clock of every analysis, and one cycle of a SAIF file. Dynamic power scales from it. */
export const referencePeriodNs = 1;

/**
 * Toggles a cycle on every net when none were simulated. The analyser's own default, propagated
 * from the inputs, multiplies through adder trees.
 */
const defaultToggleRate = 0.2;

/** With fewer nets covered, a figure would be part guess and yet be called simulated. */
const leastAnnotated = 0.95;

/** In the analyser's order. Each has internal, switching, leakage and total power. */
const groups = ['total', 'sequential', 'combinational', 'clock', 'macro'] as const;

interface GroupPower extends JsonObject {
  internalMw: number;
  switchingMw: number;
  leakageMw: number;
}

export interface PowerAtReference extends JsonObject {
  groups: Record<(typeof groups)[number], GroupPower>;
  /** With simulated activity: the share of nets, the clock's aside, that it covers. */
  annotated?: number;
}

/**
 * The analyser takes a pin's activity from the SAIF file only when its walk from the inputs comes
 * by. That walk never reaches a macro's outputs or a free-running counter, and gives up after 50
 * registers. With the clock-to-output arcs off, it starts from every register as well.
 */
function annotation(registers: string[]): string {
  return `
read_saif -scope top activity.saif
set registers [concat ${registers.map((name) => `[get_lib_cells ${word(name)}]`).join(' ')}]
foreach cell $registers {set_disable_timing $cell}
# Asking for one activity starts the walk, and a timing update whose result is not needed.
set_delay_calculator unit
get_property [lindex [get_pins -of_objects [lindex [get_cells *] 0]] 0] activity
set_delay_calculator dmp_ceff_elmore
foreach cell $registers {unset_disable_timing $cell}

# Counts the origin of what is really used, on nets that cells drive, the clock's aside.
array set origins {saif 0 other 0 clock 0}
foreach net [get_nets *] {
  foreach pin [sta::net_driver_pins $net] {
    if {[$pin is_top_level_port]} continue
    set origin [lindex [sta::pin_property $pin activity] 2]
    incr origins([expr {$origin in {saif clock} ? $origin : "other"}])
  }
}
figure annotated [expr {double($origins(saif)) / ($origins(saif) + $origins(other))}]
`;
}

/** Comes before timing, which it would undo. `registers` names the cell types that hold state. */
export function activityScript(isSimulated: boolean, registers: string[]): string {
  return isSimulated
    ? annotation(registers)
    : `set_power_activity -global -activity ${defaultToggleRate} -duty 0.5\n`;
}

export const powerScript = `
set index 0
foreach watts [sta::design_power [sta::cmd_corner]] {
  figure power_$index $watts
  incr index
}
`;

export function readPower(figures: Map<string, number>, isSimulated: boolean): PowerAtReference {
  const entries = groups.map((group, row) => {
    const [internalMw, switchingMw, leakageMw] = [0, 1, 2].map((column) =>
      checked(`The ${group} power`, figures.get(`power_${4 * row + column}`)! * 1e3, 0, 1e7, 'mW'),
    );
    return [group, { internalMw, switchingMw, leakageMw }];
  });
  const power = { groups: Object.fromEntries(entries) as PowerAtReference['groups'] };
  if (!isSimulated) return power;

  const annotated = rounded(figures.get('annotated')!);
  if (annotated >= leastAnnotated) return { ...power, annotated };
  throw new StepFailure(
    'tool',
    `The simulated activity covers ${(100 * annotated).toFixed(1)}% of the nets, and ${100 * leastAnnotated}% are needed`,
  );
}

/** The power of a design's parts together, each as often as it occurs. */
export function totalPower(parts: { power: PowerAtReference; count: number }[]): PowerAtReference {
  const sumOf = (
    group: (typeof groups)[number],
    kind: 'internalMw' | 'switchingMw' | 'leakageMw',
  ) => parts.reduce((sum, { power, count }) => sum + count * power.groups[group][kind], 0);
  const entries = groups.map((group) => [
    group,
    {
      internalMw: sumOf(group, 'internalMw'),
      switchingMw: sumOf(group, 'switchingMw'),
      leakageMw: sumOf(group, 'leakageMw'),
    },
  ]);
  const shares = parts.flatMap(({ power }) => power.annotated ?? []);
  return {
    groups: Object.fromEntries(entries) as PowerAtReference['groups'],
    ...(shares.length > 0 && { annotated: Math.min(...shares) }),
  };
}

/** The power metrics at a clock period, and a report of them by kind of cell. */
export function powerAt(
  periodNs: number,
  power: PowerAtReference,
): { metrics: Metrics; report: string } {
  const rate = referencePeriodNs / periodNs;
  const partsOf = (group: (typeof groups)[number]) => {
    const { internalMw, switchingMw, leakageMw } = power.groups[group];
    return [internalMw * rate, switchingMw * rate, leakageMw];
  };
  const sumOf = (group: (typeof groups)[number]) => rounded(partsOf(group).reduce((a, b) => a + b));

  const metrics: Metrics = {
    power_mw: checked('The power', sumOf('total'), 1e-9, 1e7, 'mW'),
    leakage_mw: rounded(power.groups.total.leakageMw),
  };
  if (power.annotated !== undefined) metrics.annotated_nets = power.annotated;
  if (sumOf('macro') > 0) metrics.macro_power_mw = sumOf('macro');
  const rows = [...groups.slice(1), groups[0]].map((group) => [
    group,
    ...[...partsOf(group), sumOf(group)].map((milliwatts) => milliwatts.toPrecision(4)),
  ]);
  const head = [`mW at ${periodNs} ns`, 'Internal', 'Switching', 'Leakage', 'Total'];
  return { metrics, report: table([head, ...rows]) };
}
