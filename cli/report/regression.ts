import type { Schedule, Regression } from '../../api/schemas/regressions.ts';
import type { Report } from '../../explore/regression/reports.ts';
import { headline } from '../../explore/regression/verdict.ts';
import { shortId } from '../client/lookup.ts';
import { formatTable, printable } from './table.ts';

const inZone = (time: string | undefined, timeZone: string) =>
  time ? new Date(time).toLocaleString('sv', { timeZone }).slice(0, 16) : '-';

export function describeSchedules(schedules: Schedule[]): string {
  if (schedules.length === 0) return 'There is no schedule yet.';
  return formatTable<Schedule>(
    [
      { title: 'schedule', cell: ({ name }) => name },
      { title: 'cron', cell: ({ cron }) => cron },
      { title: 'time zone', cell: ({ time_zone }) => time_zone },
      {
        title: 'next run',
        cell: (it) => (it.paused ? 'paused' : inZone(it.next_runs[0], it.time_zone)),
      },
      { title: 'baseline', cell: ({ baseline }) => (baseline ? shortId(baseline.sweep) : 'none') },
      { title: 'last verdict', cell: ({ latest }) => latest?.verdict ?? '-' },
    ],
    schedules,
  );
}

export function describeFrozen({ name, frozen, stored_at }: Schedule): string {
  return (
    `Frozen as of ${inZone(stored_at, 'UTC')} UTC: ${printable(frozen.join(', '))}. ` +
    `Runs see later edits only after \`ridgeline schedule update ${name} FILE\`.`
  );
}

export function describeRuns(runs: Regression[]): string {
  if (runs.length === 0) return 'There is no run yet.';
  return formatTable<Regression>(
    [
      { title: 'run', cell: ({ id }) => shortId(id) },
      { title: 'schedule', cell: ({ schedule }) => schedule },
      { title: 'started (UTC)', cell: ({ created_at }) => inZone(created_at, 'UTC') },
      { title: 'verdict', cell: ({ verdict }) => verdict },
      {
        title: 'failed',
        cell: ({ summary }) =>
          summary ? `${summary.failed + (summary.still_failing ?? 0)}/${summary.points}` : '-',
        align: 'right',
      },
      { title: 'sweep', cell: ({ sweep }) => (sweep ? shortId(sweep) : '-') },
    ],
    runs,
  );
}

export function describeVerdict(regression: Report): string {
  const rows = regression.checks.flatMap(({ label, findings }) =>
    findings.map(({ kind, message }) => ({ point: label, finding: kind, detail: message })),
  );
  const columns = (['point', 'finding', 'detail'] as const).map((title) => ({
    title,
    cell: (row: (typeof rows)[number]) => row[title],
  }));
  return [
    (regression.id ? `Run ${shortId(regression.id)}: ` : '') + headline(regression),
    regression.problem && printable(regression.problem),
    rows.length > 0 && formatTable(columns, rows),
  ]
    .filter(Boolean)
    .join('\n\n');
}
