import { Readable } from 'node:stream';
import { InvalidArgumentError, Option } from 'commander';
import type { FrontResource } from '../../api/schemas/fronts.ts';
import { defineCommand, repeated, SWEEP_ARGUMENT } from '../arguments.ts';
import { type Api, ApiError, type Query } from '../client/api.ts';
import { withCluster } from '../client/cluster.ts';
import { findSweep } from '../client/lookup.ts';
import { save } from '../client/save.ts';
import { note, printResult, UsageError, type JsonOption } from '../terminal.ts';

interface Options extends JsonOption {
  design?: string;
  objectives?: string[];
  where?: string[];
  tolerance?: string[];
  reference?: string[];
  ranks?: string;
  mix?: boolean;
  constraints: boolean;
  csv?: boolean;
  plot?: string;
}

const PATH = '/v1/pareto';

/** With more dominated points than this, a plot shows only the ranks that were asked for. */
const MOST_DOMINATED_PLOTTED = 10_000;

export const paretoCommand = defineCommand('pareto', 'ask for a front over results already stored')
  .argument('[sweep]', SWEEP_ARGUMENT)
  .option(
    '--design <name>',
    "span all sweeps of a design, taking each configuration's newest result",
  )
  .option(
    '--objectives <list>',
    "as in error,area_um2,cells:max (default: the sweep's own)",
    repeated,
  )
  .option('--where <condition>', 'as in "accuracy>=0.97"; may be repeated', repeated)
  .option(
    '--tolerance <metric:size>',
    'treat smaller differences as ties; may be repeated',
    repeated,
  )
  .option('--no-constraints', "leave out the sweep's own constraints")
  .option('--mix', 'compare across workloads, PDKs, depths and power methods')
  .option('--ranks <count>', 'list this many dominance ranks, or all (default: 1, the front)')
  .option(
    '--reference <metric:value>',
    "a coordinate of the hypervolume's reference point; may be repeated",
    repeated,
  )
  .addOption(new Option('--csv', 'print the points as CSV').conflicts('json'))
  .option('--plot <file.svg>', 'also draw the front, with the points that it dominates', svgName)
  .example("lmul-vs-ieee --objectives area_um2,energy_uj --where 'multiplier = lmul'")
  .example('--design systolic --plot front.svg')
  .action(async (reference: string | undefined, options: Options) => {
    const { json, csv, plot, ...asked } = options;
    if (reference && asked.design) throw new UsageError('Give a sweep or --design, not both');
    const { describeFront } = await import('../report/front.ts');

    await withCluster('api', async (api) => {
      const sweep = asked.design === undefined ? await findSweep(api, reference) : undefined;
      const query = { sweep: sweep?.id, ...asked };
      const constraints = asked.constraints && sweep ? sweep.constraints : [];
      const conditions = [...constraints, ...(asked.where ?? [])];

      const front = await api.get<FrontResource>(PATH, query).catch(rethrowInOptions);
      if (plot) {
        const { plotFront } = await import('../report/plot.ts');
        const title = sweep?.name ?? asked.design!;
        const svg = plotFront(await withDominated(api, query, front), { title, conditions });
        await save(Readable.from(svg), plot);
      }
      if (csv) {
        await save(await api.open(PATH, { query: { ...query, format: 'csv' } }));
        for (const warning of front.warnings) note(`Warning: ${warning}`);
      } else {
        const question = { conditions, swept: sweep?.swept, hasOwnReference: !!asked.reference };
        printResult({ json }, front, () => describeFront(front, question));
      }
      if (plot) note(`Wrote ${plot}`);
    });
  });

function svgName(name: string): string {
  if (/\.svg$/i.test(name)) return name;
  throw new InvalidArgumentError('A plot is SVG, so its name must end in .svg.');
}

async function withDominated(api: Api, query: Query, front: FrontResource) {
  if (front.dominated === 0 || front.dominated > MOST_DOMINATED_PLOTTED) return front;
  return api.get<FrontResource>(PATH, { ...query, ranks: 'all' });
}

/** The API offers its choice of groups as query parameters, which here are options. */
function rethrowInOptions(error: unknown): never {
  if (!(error instanceof ApiError)) throw error;
  const quoted = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
  const message = error.message
    .replace('Give mix=true', 'Give --mix')
    .replace(/^ {2}where=(.*)$/gm, (_, terms: string) => `  --where ${quoted(terms)}`);
  throw new ApiError(error.status, message);
}
