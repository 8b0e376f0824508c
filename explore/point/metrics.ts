export type Direction = 'min' | 'max';

/** The least depth at which a metric is measured; `none` means that simulation gives it. */
export type MetricDepth = 'none' | 'synth' | 'place' | 'route';

export interface MetricDefinition {
  unit: string;
  direction: Direction;
  depth: MetricDepth;
  description: string;
}

const metric =
  (direction: Direction) =>
  (depth: MetricDepth, unit: string, description: string): MetricDefinition => ({
    unit,
    direction,
    depth,
    description,
  });
const minimised = metric('min');
const maximised = metric('max');

/** Every metric, declared once. Validation, queries, tables and the API derive from this. */
export const metricCatalogue = {
  accuracy: maximised('none', '', 'Top-1 accuracy, 0 to 1'),
  accuracy_low: maximised('none', '', 'Lower end of the 95% Wilson interval of accuracy'),
  accuracy_high: maximised('none', '', 'Upper end of the 95% Wilson interval of accuracy'),
  float_accuracy: maximised('none', '', 'Top-1 accuracy of the float64 model on the same samples'),
  agreement: maximised('none', '', 'Share of samples given the same class as by the float64 model'),
  error: minimised('none', '', 'Relative L2 error against a float64 reference'),
  mean_relative_error: minimised('none', '', 'Mean of |result − exact| / |exact| over the samples'),
  worst_relative_error: minimised(
    'none',
    '',
    'Largest |result − exact| / |exact| among the samples',
  ),
  mismatches: minimised('none', '', 'Output values that differ from the expected ones'),
  non_finite: minimised('none', '', 'Outputs that are NaN or infinite'),
  overflows: minimised('none', '', 'Fixed-point results that wrapped or saturated'),
  compliance: minimised('none', '', 'Work of the unit loads on the structure: less is stiffer'),
  iterations: minimised('none', '', 'Design iterations of a topology optimisation'),
  timed_cycles: minimised(
    'none',
    'cycles',
    "The part of the cycles that the program's timer spans",
  ),
  cycles: minimised('none', 'cycles', 'Clock cycles of one chip for the whole workload'),
  utilisation: maximised(
    'none',
    '',
    "Share of the PEs' cycles spent on the model's multiplications",
  ),
  io_bytes: minimised('none', 'B', "Traffic through the chip's ports for the whole workload"),
  dram_bytes: minimised('none', 'B', 'Traffic to and from DRAM for the whole workload'),
  stall_cycles: minimised('none', 'cycles', 'The part of the cycles spent waiting for memory'),

  area_um2: minimised('synth', 'µm²', 'Cell area, memories included'),
  macro_area_um2: minimised('synth', 'µm²', 'The part of the area that is memory macros'),
  cells: minimised('synth', '', 'Cell count'),
  delay_ns: minimised(
    'synth',
    'ns',
    'Shortest clock period met, or the longest path if combinational',
  ),
  slack_ns: maximised('synth', 'ns', 'Slack against the clock'),
  power_mw: minimised('synth', 'mW', "Power at the point's clock"),
  macro_power_mw: minimised('synth', 'mW', 'The part of the power that memory macros draw'),
  glitch_power_mw: minimised('synth', 'mW', 'The part of the power that glitches draw'),
  power_sampling_error: minimised(
    'synth',
    '',
    'Half of the 95% interval that sampling leaves on the dynamic power, as a share of it',
  ),
  leakage_mw: minimised('synth', 'mW', 'The part of the power that is leakage'),
  annotated_nets: maximised('synth', '', 'Share of nets whose activity was simulated, 0 to 1'),
  target_ns: minimised('place', 'ns', 'The clock period that layout aimed at'),
  die_area_um2: minimised('place', 'µm²', 'Area of the die'),
  wirelength_um: minimised('place', 'µm', 'Length of all signal and clock wires'),
  drc_violations: minimised('route', '', 'Design-rule violations that detailed routing left'),

  latency_us: minimised('synth', 'µs', 'Cycles × period'),
  energy_uj: minimised('synth', 'µJ', 'Power × latency'),
  dram_energy_uj: minimised('none', 'µJ', 'dram_bytes at flow.dram_pj_per_bit'),
  total_energy_uj: minimised('synth', 'µJ', "The chip's energy and that of its DRAM traffic"),
} satisfies Record<string, MetricDefinition>;

export type MetricName = keyof typeof metricCatalogue;
export const metricNames = Object.keys(metricCatalogue) as MetricName[];

/** A metric that does not apply is absent, never 0 or NaN. */
export type Metrics = Partial<Record<MetricName, number>>;

/** How figures were obtained, by subject: `{ power: 'simulated' }`. */
export type Methods = Record<string, string>;

/** Two figures of power compare only if these methods are equal, or absent from both. */
export const powerMethods = ['power', 'glitches', 'clock_tree'] as const;

export function isMetricName(name: string): name is MetricName {
  return Object.hasOwn(metricCatalogue, name);
}
