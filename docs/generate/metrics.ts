import { metricCatalogue } from '../../explore/point/metrics.ts';
import { code, plain, table } from './markdown.ts';

export const metricsPage = () => [
  '# Metrics',
  'A metric that does not apply is absent, never 0 or NaN. Those from depth `none` come from ' +
    'simulation, and [each family](settings.md) has its own among them. ' +
    '[Trusting the figures](../../trusting-the-figures.md) says how they are obtained.',
  table(
    ['Metric', 'Unit', 'Best', 'From depth', 'Meaning'],
    Object.entries(metricCatalogue).map(([name, { unit, direction, depth, description }]) => [
      code(name),
      unit,
      direction,
      code(depth),
      plain(description),
    ]),
  ),
];
