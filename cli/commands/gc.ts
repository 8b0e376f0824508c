import type { Collected } from '../../db/results/gc.ts';
import { defineCommand } from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import { findSweep } from '../client/lookup.ts';
import { type JsonOption, printResult } from '../terminal.ts';
import { counted } from '../../common/format.ts';

export const gcCommand = defineCommand('gc', 'free the artifacts and logs that nothing refers to')
  .option('--cache', 'also drop cached results that no stored point uses')
  .option('--dry-run', 'only count')
  .example('--cache --dry-run', 'how much would emptying the cache free?')
  .action(async (options: JsonOption & { cache?: boolean; dryRun?: boolean }) => {
    const freed = await withCluster('api', (api) =>
      api.post<Collected>('/v1/gc', { cache: options.cache, dry_run: options.dryRun }),
    );
    const what = `${counted(freed.artifacts, 'artifact')} and ${counted(freed.results, 'result')}`;
    const size = `${(freed.bytes / 2 ** 20).toFixed(1)} MiB`;
    printResult(
      options,
      freed,
      () => `${options.dryRun ? 'Would free' : 'Freed'} ${size}: ${what}.`,
    );
  });

export const deleteCommand = defineCommand('delete', 'delete an ended sweep and its points')
  .argument('<sweep>', "a sweep's id, the start of one, or its name")
  .example('3fa85f64')
  .action(async (reference: string, options: JsonOption) => {
    const id = await withCluster('api', async (api) => {
      const sweep = await findSweep(api, reference);
      await api.json(`/v1/sweeps/${sweep.id}`, { method: 'DELETE' });
      return sweep.id;
    });
    const advice = '`ridgeline gc --cache` frees its cached results';
    printResult(options, { deleted: id }, () => `Deleted sweep ${id}. ${advice}.`);
  });
