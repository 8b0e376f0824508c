import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { PointDetail } from '../../api/schemas/resources.ts';
import { defineCommand, POINT_ARGUMENT, wholeNumber } from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import { findPoint } from '../client/lookup.ts';
import { mentionOtherWork } from '../client/other-work.ts';
import { note, print, UsageError, type JsonOption } from '../terminal.ts';

interface Options extends JsonOption {
  follow?: boolean;
  attempt?: number;
}

export const logsCommand = defineCommand(
  'logs',
  "print the logs of a point's steps",
  'print {point, logs: [{step, log}]}',
)
  .argument('<point>', POINT_ARGUMENT)
  .argument('[step]', 'default: the steps that failed or are running, or else all')
  .option('-f, --follow', 'go on until the step ends')
  .option('--attempt <number>', 'an earlier attempt at the step, counted from 1', wholeNumber(1))
  .example('3fa85f64', 'why did this point fail?')
  .example('3fa85f64 synthesize --follow')
  .action(async (reference: string, wanted: string | undefined, options: Options) => {
    const { json, ...query } = options;
    if (query.attempt && !wanted) throw new UsageError('--attempt needs a step');
    await withCluster(query.follow ? 'worker' : 'api', async (api, isPassing) => {
      const point = await findPoint(api, reference);
      if (isPassing && query.follow) await mentionOtherWork(api);
      const logs = [];
      for (const step of wanted ? [wanted] : stepsOfInterest(point)) {
        const path = `/v1/points/${point.id}/steps/${encodeURIComponent(step)}/log`;
        const log = await api.open(path, { query });
        if (json) {
          logs.push({ step, log: await text(log) });
        } else {
          note(headingOf(point, step, query.attempt));
          await pipeline(log, process.stdout, { end: false });
        }
      }
      if (json) print(JSON.stringify({ point: point.id, logs }));
    });
  });

function stepsOfInterest({ attempts }: PointDetail): string[] {
  const current = attempts.filter((attempt) => attempt.current);
  if (current.length === 0) note('No step of this point has started.');
  const pressing = current.filter(({ status }) => status === 'failed' || status === 'running');
  return (pressing.length > 0 ? pressing : current).map(({ step }) => step);
}

function headingOf({ attempts }: PointDetail, step: string, number?: number): string {
  const attempt = attempts.findLast(
    (candidate) => candidate.step === step && (!number || candidate.attempt === number),
  );
  const failure = attempt?.failure && `, ${attempt.failure.kind}: ${attempt.failure.message}`;
  return `==> ${step} (${attempt?.status ?? 'pending'}${failure ?? ''})`;
}
