/** A design's energy in a cycle, and its power at a clock. */
import type { Metrics } from '../../explore/point/metrics.ts';
import type { Circuit } from '../circuit/circuit.ts';
import { copiesOf, type TimedDesign } from '../circuit/part.ts';
import { checked, rounded, table } from '../plausibility.ts';
import {
  cellKinds,
  type Consumption,
  type ConsumptionByKind,
  energyOf,
  type NetActivity,
  noConsumption,
} from './energy.ts';

export interface PartActivity extends NetActivity {
  /** The part of `toggleRate` that is glitches, if they were counted. */
  glitchRate?: Float64Array;
}

/** It does not depend on the clock, so it is found once for all. */
export type CycleEnergy = {
  byKind: ConsumptionByKind;
  /** In a composed design: each block with all its instances. */
  byBlock: (Consumption & { name: string; instances: number })[];
  isSimulated: boolean;
  /** The part of the energy that is glitches, if they were counted. */
  glitchFj?: number;
  /** Half of the 95% interval of the dynamic energy, as a share of it, if any of it was sampled. */
  samplingError?: number;
};

/**
 * Toggles a cycle on every net when none were simulated. A rate that is propagated from the inputs
 * would multiply through adder trees.
 */
const DEFAULT_TOGGLE_RATE = 0.2;

/** Every enable is high half the time, that of a clock gate too. */
export function defaultActivity({ size, clockNets, clockCells, gates }: Circuit): NetActivity {
  const toggleRate = new Float64Array(size).fill(DEFAULT_TOGGLE_RATE);
  const duty = new Float64Array(size).fill(0.5);
  for (const net of clockNets) toggleRate[net] = 2;
  for (const { type, inputs, outputs } of clockCells) {
    const { clockGate, inputs: pins } = type.cell;
    const clock = inputs[clockGate ? pins.indexOf(clockGate.clock) : 0]!;
    for (const net of outputs) toggleRate[net] = toggleRate[clock]! / (clockGate ? 2 : 1);
  }
  for (const { type, inputs, outputs } of gates) {
    if (inputs.length > 0) continue;
    outputs.forEach((net, at) => ([toggleRate[net], duty[net]] = [0, type.states.truth[at]![0]!]));
  }
  return { toggleRate, duty };
}

/** `activities` has an entry for each part. */
export function cycleEnergy(design: TimedDesign, activities?: PartActivity[]): CycleEnergy {
  const energy: CycleEnergy = { byKind: noConsumption(), byBlock: [], isSimulated: !!activities };
  design.parts.forEach((part, index) => {
    const activity: PartActivity = activities?.[index] ?? defaultActivity(part.circuit);
    const { byKind, toggleFj } = energyOf(design, part, activity);
    const copies = copiesOf(part);
    for (const kind of cellKinds) addTo(energy.byKind[kind], byKind[kind], copies);
    if (part !== design.frame) {
      const { name } = part.circuit.netlist;
      energy.byBlock.push({ name, instances: copies, ...totalOf(byKind, copies) });
    }
    if (activity.glitchRate) {
      const fj = activity.glitchRate.reduce((sum, rate, net) => sum + rate * toggleFj[net]!, 0);
      energy.glitchFj = (energy.glitchFj ?? 0) + copies * fj;
    }
  });
  return energy;
}

function addTo(sum: Consumption, more: Consumption, times: number): Consumption {
  for (const use of ['internalFj', 'switchingFj', 'leakageMw'] as const)
    sum[use] += times * more[use];
  return sum;
}

export function totalOf(byKind: ConsumptionByKind, times = 1): Consumption {
  const none = { internalFj: 0, switchingFj: 0, leakageMw: 0 };
  return cellKinds.reduce((sum, kind) => addTo(sum, byKind[kind], times), none);
}

/** The power metrics at a clock period, and a report of them by kind of cell and by block. */
export function powerAt(
  periodNs: number,
  energy: CycleEnergy,
): { metrics: Metrics; report: string } {
  const { byKind, byBlock, glitchFj, samplingError } = energy;
  // fJ / ns = µW
  const mw = (fj: number) => fj / periodNs / 1000;
  const columnsOf = ({ internalFj, switchingFj, leakageMw }: Consumption) => [
    mw(internalFj),
    mw(switchingFj),
    leakageMw,
    mw(internalFj + switchingFj) + leakageMw,
  ];
  const powerOf = (consumption: Consumption) => rounded(columnsOf(consumption).at(-1)!);

  const total = totalOf(byKind);
  const metrics: Metrics = {
    power_mw: checked('The power', powerOf(total), 1e-9, 1e7, 'mW'),
    leakage_mw: rounded(total.leakageMw),
    ...(energy.isSimulated && { annotated_nets: 1 }),
    ...(powerOf(byKind.macro) > 0 && { macro_power_mw: powerOf(byKind.macro) }),
    ...(glitchFj !== undefined && { glitch_power_mw: rounded(mw(glitchFj)) }),
    ...(samplingError !== undefined && { power_sampling_error: rounded(samplingError) }),
  };
  const tableOf = (title: string, rows: [string, Consumption][]) =>
    table([
      [title, 'Internal', 'Switching', 'Leakage', 'Total'],
      ...rows.map(([name, row]) => [name, ...columnsOf(row).map((power) => power.toPrecision(4))]),
    ]);
  const kinds = cellKinds.map((kind): [string, Consumption] => [kind, byKind[kind]]);
  const blocks = byBlock.map((row): [string, Consumption] => [
    `${row.instances} × ${row.name}`,
    row,
  ]);
  const report = [
    tableOf(`mW at ${periodNs} ns`, [...kinds, ['total', total]]),
    blocks.length > 0 ? tableOf('Of that, in blocks', blocks) : '',
    glitchFj === undefined ? '' : `Glitches are ${mw(glitchFj).toPrecision(4)} mW of the total.\n`,
    samplingError === undefined
      ? ''
      : `Sampling leaves the dynamic power uncertain by ±${(100 * samplingError).toFixed(2)}% (95%).\n`,
  ];
  return { metrics, report: report.join('') };
}
