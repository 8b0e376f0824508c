import { Option } from 'commander';
import type { DryRun } from '../../api/schemas/resources.ts';
import { learns } from '../../explore/search/settings.ts';
import {
  allowFailuresOption,
  defineCommand,
  designsOption,
  formatOption,
  toleranceOption,
} from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import type { GateOptions } from '../client/gate.ts';
import { mentionOtherWork } from '../client/other-work.ts';
import { note, printResult, unlessInterrupted, UsageError, type JsonOption } from '../terminal.ts';
import { counted, formatNumber } from '../../common/format.ts';

const FILE_ARGUMENT = 'a sweep file in YAML or JSON, or - for standard input';

export const runCommand = defineCommand(
  'run',
  'run a sweep, or resume it, and print its Pareto front',
  'print {sweep, points, front}',
)
  .argument('<file>', FILE_ARGUMENT)
  .option('--dry-run', 'only count the points, and the steps that are cached')
  .addOption(
    new Option(
      '--against <baseline>',
      "judge it against a sweep, or a schedule's baseline",
    ).conflicts('dryRun'),
  )
  .addOption(toleranceOption())
  .addOption(allowFailuresOption())
  .addOption(formatOption())
  .addOption(designsOption())
  .addHelpText(
    'after',
    '\nExit code: 1 if a point failed or the sweep was cancelled, 2 for bad input, otherwise 0.' +
      '\nWith --against, 0 only if it passes.',
  )
  .example('examples/lmul-vs-ieee.yaml')
  .example('examples/search.yaml', 'a search, with pruning and promotion')
  .example('sweep.yaml --dry-run', 'check a file, and count its points')
  .example('sweep.yaml --against nightly --format junit', 'a gate for pull requests')
  .action(async (file: string, options: GateOptions & { dryRun?: boolean; against?: string }) => {
    const { against } = options;
    if (against === undefined && (options.tolerance ?? options.format ?? options.allowFailures)) {
      throw new UsageError('--tolerance, --allow-failures and --format need --against.');
    }
    const { loadSweep, submitSweep } = await import('../client/sweep-file.ts');
    const loaded = await unlessInterrupted(loadSweep(file));
    if (against !== undefined) {
      await (await import('../client/gate.ts')).runGate(loaded, against, options);
      return;
    }
    if (options.dryRun) {
      await withCluster('worker', async (api, isPassing) => {
        if (isPassing) await mentionOtherWork(api);
        const plan = await submitSweep<DryRun>(api, loaded, { dry_run: true });
        for (const warning of plan.warnings) note(`Warning: ${warning}`);
        printResult(options, plan, () => describePlan(plan, learns(loaded.sweep.search)));
      });
      return;
    }
    const { runToEnd } = await import('../client/follow.ts');
    await runToEnd(loaded.needsEda ? 'eda' : 'worker', options, (api) =>
      submitSweep(api, loaded, { resume: true }),
    );
  });

export const submitCommand = defineCommand(
  'submit',
  'hand a sweep to a stack that stays up, and print its id',
  'print {id, status}',
)
  .argument('<file>', FILE_ARGUMENT)
  .addOption(designsOption())
  .example('sweep.yaml', 'then follow it with: ridgeline status ID --wait')
  .action(async (file: string, options: JsonOption) => {
    const { loadSweep, submitSweep } = await import('../client/sweep-file.ts');
    const loaded = await unlessInterrupted(loadSweep(file));
    const sweep = await withCluster('permanent', (api) => submitSweep(api, loaded));
    printResult(options, sweep, () => sweep.id);
  });

/** A search that learns as it goes cannot say beforehand which points it will take. */
function describePlan({ points, space, steps, cached_steps }: DryRun, isOpen: boolean): string {
  if (isOpen) {
    return `Up to ${counted(points, 'point')} of ${formatNumber(space)}, and ${counted(steps, 'step')}`;
  }
  const cached = cached_steps === null ? 'no worker said how many are' : cached_steps;
  return `${counted(points, 'point')}, ${counted(steps, 'step')} (${cached} cached)`;
}
