import { families } from '../../designs/registry.ts';
import { searchSchema } from '../../explore/search/settings.ts';
import { flowSchema } from '../../explore/sweep/flow.ts';
import { sweepFileSchema } from '../../explore/sweep/sweep.ts';
import { fieldTable } from './fields.ts';
import { code, plain } from './markdown.ts';

const names = (metrics: readonly string[]) => metrics.map(code).join(', ');

export const settingsPage = () => [
  '# Settings',
  'All that a [sweep file](../../guides/sweeps.md) can say. Any setting under `parameters`, ' +
    '`workload` or `flow` may be [swept](../../guides/sweeps.md#values).',
  '## The sweep file',
  fieldTable('Key', sweepFileSchema.shape),
  '## `flow`',
  'See [Synthesis and layout](../../guides/layout.md).',
  fieldTable('Key', flowSchema.shape),
  '## `search`',
  'See [Searching a large space](../../guides/search.md).',
  fieldTable('Key', searchSchema.shape),
  ...families.flatMap((family) => [
    `## ${code(family.name)}`,
    `${plain(family.summary)}.`,
    family.hasOwnParameters
      ? 'Its `parameters` are those of your top module.'
      : fieldTable('`parameters`', family.parameters.shape),
    fieldTable('`workload`', family.workload.shape),
    `Its simulation can give the [metrics](metrics.md) ${names(family.metrics)}.`,
    `Its default objectives are ${names(family.objectives)}.`,
  ]),
];
