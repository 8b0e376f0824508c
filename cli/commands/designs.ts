import type { Design } from '../../api/schemas/resources.ts';
import { findFamily } from '../../explore/sweep/family.ts';
import { didYouMean } from '../../common/keywords.ts';
import { defineCommand, designsOption } from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import { settingCell, formatTable } from '../report/table.ts';
import { printResult, UsageError, type JsonOption } from '../terminal.ts';

/** The part of JSON Schema that describes a setting. */
interface Schema {
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  anyOf?: Schema[];
  minimum?: number;
  maximum?: number;
  default?: unknown;
  description?: string;
  properties?: Record<string, Schema>;
}

export const designsCommand = defineCommand('designs', 'list the design families, or describe one')
  .argument('[name]', 'a family, to see what a sweep of it may say and measure')
  .addOption(designsOption())
  .example('systolic')
  .example('fir --designs examples/fir.ts')
  .action(async (name: string | undefined, options: JsonOption) => {
    const items = await withCluster('api', (api) => api.list<Design>('/v1/designs'));
    if (name === undefined) {
      const columns = (['name', 'summary'] as const).map((key) => ({
        title: key,
        cell: (design: Design) => design[key],
      }));
      printResult(options, { items }, () => formatTable(columns, items));
      return;
    }
    const design = findFamily(name, items);
    if (!design) {
      const names = items.map((candidate) => candidate.name);
      throw new UsageError(
        `There is no design ${name}. The designs are ${names.join(', ')}${didYouMean(name, names) || '.'}`,
      );
    }
    printResult(options, design, () => describeDesign(design));
  });

function describeDesign(design: Design): string {
  const settings = (['parameters', 'workload', 'flow'] as const).map((section) =>
    formatTable<[string, Schema]>(
      [
        { title: section, cell: ([key]) => key },
        { title: 'values', cell: ([, schema]) => valuesOf(schema) },
        { title: 'default', cell: ([, schema]) => settingCell(schema.default) },
        { title: 'meaning', cell: ([, schema]) => schema.description ?? '' },
      ],
      Object.entries((design[section] as Schema).properties ?? {}),
    ),
  );
  const metrics = formatTable<Design['metrics'][number]>(
    [
      { title: 'metrics', cell: ({ name }) => name },
      { title: 'best', cell: ({ direction }) => direction },
      { title: 'from depth', cell: ({ depth }) => depth },
      { title: 'meaning', cell: ({ description }) => description },
    ],
    design.metrics,
  );
  const objectives = `Default objectives: ${design.objectives.join(', ')}`;
  return [`${design.name}: ${design.summary}`, ...settings, metrics, objectives].join('\n\n');
}

export function valuesOf(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(valuesOf).join(', ');
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices) return choices.map(settingCell).join(', ');
  if (schema.type === 'boolean') return 'true, false';
  const { minimum, maximum = Infinity, type = '' } = schema;
  if (minimum === undefined) return [type].flat().join(', ');
  return maximum < Number.MAX_SAFE_INTEGER ? `${minimum} to ${maximum}` : `${minimum} or more`;
}
