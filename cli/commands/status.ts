import type { Page, Sweep } from '../../api/schemas/resources.ts';
import type { Estimate } from '../../explore/sweep/estimate.ts';
import { defineCommand, wholeNumber } from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import { findSweep, shortId } from '../client/lookup.ts';
import { formatTable, printable } from '../report/table.ts';
import { note, printResult, UsageError, type JsonOption } from '../terminal.ts';

interface Options extends JsonOption {
  wait?: boolean;
  limit: number;
}

export const statusCommand = defineCommand('status', 'list sweeps, or show one with its points')
  .argument('[sweep]', "a sweep's id, the start of one, or its name")
  .option('--wait', 'follow the sweep to its end, and exit as `run` does')
  .option('--limit <count>', 'how many sweeps to list', wholeNumber(1, 1000), 20)
  .example('', 'the newest sweeps')
  .example('lmul-vs-ieee --wait')
  .action(async (reference: string | undefined, options: Options) => {
    if (reference === undefined) {
      if (options.wait) throw new UsageError('--wait needs a sweep to wait for');
      const page = await withCluster('api', (api) =>
        api.get<Page<Sweep>>('/v1/sweeps', { limit: options.limit }),
      );
      printResult(options, page, () => describeSweeps(page.items));
    } else if (options.wait) {
      const { runToEnd } = await import('../client/follow.ts');
      await runToEnd('worker', options, (api) => findSweep(api, reference));
    } else {
      const { describeOutcome, fetchOutcome, outcomeAsJson } = await import('../report/outcome.ts');
      const { describeProgress } = await import('../report/progress.ts');
      await withCluster('api', async (api, isPassing) => {
        const sweep = await findSweep(api, reference);
        const outcome = await fetchOutcome(api, sweep);
        printResult(options, outcomeAsJson(outcome), () => describeOutcome(outcome));
        const shown = new Set(outcome.fronts.flatMap(({ warnings }) => warnings));
        for (const warning of sweep.warnings) if (!shown.has(warning)) note(`Warning: ${warning}`);
        if (sweep.status !== 'running') return;
        note(describeProgress(sweep, await api.get<Estimate>(`/v1/sweeps/${sweep.id}/estimate`)));
        if (isPassing) note('It goes on only under `ridgeline up`, `run` or `status --wait`.');
      });
    }
  });

function statusOf({ status, waiting, regression }: Sweep): string {
  if (waiting) return 'waiting';
  return regression ? `regression: ${regression.verdict}` : status;
}

function describeSweeps(sweeps: Sweep[]): string {
  if (sweeps.length === 0) return 'There is no sweep yet.';
  const outages = new Set(sweeps.flatMap(({ waiting }) => (waiting ? printable(waiting) : [])));
  const table = formatTable<Sweep>(
    [
      { title: 'sweep', cell: ({ id }) => shortId(id) },
      { title: 'name', cell: ({ name }) => name },
      { title: 'design', cell: ({ design }) => design },
      { title: 'status', cell: statusOf },
      {
        title: 'succeeded',
        cell: ({ counts }) => `${counts.succeeded}/${counts.total}`,
        align: 'right',
      },
      { title: 'pruned', cell: ({ counts }) => String(counts.pruned), align: 'right' },
      { title: 'failed', cell: ({ counts }) => String(counts.failed), align: 'right' },
      {
        title: 'created (UTC)',
        cell: ({ created_at }) => created_at.slice(0, 16).replace('T', ' '),
      },
    ],
    sweeps,
  );
  return [table, ...[...outages].map((cause) => `Waiting: ${cause}`)].join('\n\n');
}
