import { Option } from 'commander';
import type { RerunReply, Sweep } from '../../api/schemas/resources.ts';
import { stepNames } from '../../explore/sweep/flow.ts';
import {
  defineCommand,
  designsOption,
  POINT_ARGUMENT,
  repeated,
  SWEEP_ARGUMENT,
  wholeNumber,
} from '../arguments.ts';
import type { Api } from '../client/api.ts';
import { withCluster } from '../client/cluster.ts';
import { findPoint, findSweep } from '../client/lookup.ts';
import { type JsonOption, note, printResult } from '../terminal.ts';
import { counted } from '../../common/format.ts';

interface RerunOptions extends JsonOption {
  step?: string;
  point?: string[];
  timeout?: number;
  memory?: number;
  detach?: boolean;
}

export const rerunCommand = defineCommand(
  'rerun',
  "repeat a sweep's failed steps, finish its cancelled points, and print its front",
  'print {sweep, points, front}',
)
  .argument('[sweep]', SWEEP_ARGUMENT)
  .addOption(new Option('--step <name>', 'only where this step failed').choices(stepNames))
  .option('--point <id>', `only this point, or these: ${POINT_ARGUMENT}`, repeated)
  .option('--timeout <seconds>', 'a new time limit for --step, or for each step', wholeNumber(1))
  .option(
    '--memory <megabytes>',
    'a new memory limit for --step, or for each step',
    wholeNumber(16),
  )
  .addOption(designsOption())
  .option('--detach', 'do not wait; this needs a stack that stays up')
  .example('lmul-vs-ieee')
  .example('--step synthesize --timeout 7200', "give the newest sweep's synthesis two hours")
  .action(async (reference: string | undefined, options: RerunOptions) => {
    const reopen = async (api: Api) => {
      const named = await Promise.all((options.point ?? []).map((id) => findPoint(api, id)));
      const sweep = await findSweep(api, reference ?? named[0]?.sweep);
      const reply = await api.post<RerunReply>(`/v1/sweeps/${sweep.id}/rerun`, {
        step: options.step,
        points: options.point && named.map(({ id }) => id),
        limits: { timeout_s: options.timeout, memory_mb: options.memory },
      });
      if (reply.reopened > 0) note(`Rerunning ${counted(reply.reopened, 'point')}.`);
      else note(reply.growing ? 'No point needs a rerun. The sweep goes on.' : 'Nothing to rerun.');
      return reply;
    };
    if (options.detach) {
      const reply = await withCluster('permanent', reopen);
      printResult(options, reply, () => reply.id);
    } else {
      const { runToEnd } = await import('../client/follow.ts');
      await runToEnd('worker', options, reopen);
    }
  });

export const cancelCommand = defineCommand('cancel', 'stop a sweep, and keep its finished results')
  .argument('<sweep>', "a sweep's id, the start of one, or its name")
  .example('lmul-vs-ieee')
  .action(async (reference: string, options: JsonOption) => {
    const sweep = await withCluster('api', async (api) =>
      api.post<Sweep>(`/v1/sweeps/${(await findSweep(api, reference)).id}/cancel`),
    );
    const { succeeded, total } = sweep.counts;
    printResult(options, sweep, () =>
      sweep.status === 'cancelled'
        ? `Cancelled, with ${succeeded} of ${counted(total, 'point')} done. \`ridgeline rerun\` finishes it.`
        : `The sweep had ${sweep.status} already.`,
    );
  });
