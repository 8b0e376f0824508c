import type { Regression, Schedule } from '../../api/schemas/regressions.ts';
import { post, v1 } from '../lib/api.ts';
import { counted, formatTime } from '../../common/format.ts';
import { href } from '../lib/place.ts';
import { Action } from '../parts/action.tsx';
import { Status } from '../parts/layout.tsx';

export function outcomeOf({ verdict, summary, problem }: Regression): string {
  if (problem !== null || !summary) return problem ?? '';
  const points = counted(summary.points, 'point');
  if (verdict === 'no_baseline') return `${points}, and nothing to compare them with`;
  const still = summary.still_failing ? `, ${summary.still_failing} still failing` : '';
  return `${summary.failed} of ${points} regressed, ${summary.improved} improved${still}`;
}

export function RunLink({ run }: { run: Regression }) {
  return (
    <>
      <Status name={run.verdict} />{' '}
      <a href={href(['regressions', run.id])}>{formatTime(run.created_at)}</a>
    </>
  );
}

export function ScheduleActions({
  schedule,
  onChange,
}: {
  schedule: Schedule;
  onChange: () => void;
}) {
  const { name, paused, latest } = schedule;
  const ask = (verb: string) => () => post(v1(['schedules', name, verb])).then(onChange);
  return (
    <>
      <Action run={ask(paused ? 'resume' : 'pause')}>{paused ? 'Resume' : 'Pause'}</Action>
      <Action run={ask('trigger')} disabled={latest?.verdict === 'running'}>
        Run now
      </Action>
    </>
  );
}
