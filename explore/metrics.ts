export type Direction = 'min' | 'max';

export interface MetricDefinition {
  unit: string;
  direction: Direction;
  description: string;
}

const minimised = (unit: string, description: string): MetricDefinition => ({
  unit,
  direction: 'min',
  description,
});
const maximised = (unit: string, description: string): MetricDefinition => ({
  unit,
  direction: 'max',
  description,
});

/** Every metric, declared once. Validation, queries, tables and the API derive from this. */
export const metricCatalogue = {
  accuracy: maximised('', 'Top-1 accuracy, 0 to 1'),
  accuracy_low: maximised('', 'Lower end of the 95% Wilson interval of accuracy'),
  accuracy_high: maximised('', 'Upper end of the 95% Wilson interval of accuracy'),
  error: minimised('', 'Relative L2 error against a float64 reference'),
  mean_relative_error: minimised('', 'Mean of |result − exact| / |exact| over the samples'),
  worst_relative_error: minimised('', 'Largest |result − exact| / |exact| among the samples'),
  non_finite: minimised('', 'Outputs that are NaN or infinite'),
  cycles: minimised('cycles', 'Clock cycles of one chip for the whole workload'),
  io_bytes: minimised('B', "Traffic through the chip's ports for the whole workload"),

  area_um2: minimised('µm²', 'Cell area, memories included'),
  cells: minimised('', 'Cell count'),
  delay_ns: minimised('ns', 'Shortest clock period met, or the longest path if combinational'),
  slack_ns: maximised('ns', 'Slack against the clock'),
  power_mw: minimised('mW', "Power at the point's clock"),

  latency_us: minimised('µs', 'Cycles × period'),
  energy_uj: minimised('µJ', 'Power × latency'),
} satisfies Record<string, MetricDefinition>;

export type MetricName = keyof typeof metricCatalogue;
export const metricNames = Object.keys(metricCatalogue) as MetricName[];

/** A metric that does not apply is absent, never 0 or NaN. */
export type Metrics = Partial<Record<MetricName, number>>;

/** How figures were obtained, by subject: `{ power: 'simulated' }`. */
export type Methods = Record<string, string>;

export function isMetricName(name: string): name is MetricName {
  return Object.hasOwn(metricCatalogue, name);
}
