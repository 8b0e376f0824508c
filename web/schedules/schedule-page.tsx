import type { Regression, Schedule } from '../../api/schemas/regressions.ts';
import type { Page } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { formatDuration, formatTime, shortId } from '../../common/format.ts';
import { href, useQuery } from '../lib/place.ts';
import { pace, useResource } from '../lib/resource.ts';
import { Pager } from '../parts/controls.tsx';
import { Card, Heading, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { HistoryCard } from './history-card.tsx';
import { outcomeOf, RunLink, ScheduleActions } from './parts.tsx';

export function SchedulePage({ name }: { name: string }) {
  const resource = useResource<Schedule>(v1(['schedules', name]), {
    refreshMs: ({ latest }) => pace(latest?.verdict === 'running'),
  });
  return (
    <Loaded resource={resource} what="the schedule">
      {(schedule) => {
        const { cron, time_zone: zone, next_runs: due, baseline, latest, tolerances } = schedule;
        const version = JSON.stringify([latest, baseline]);
        return (
          <>
            <Heading
              title={name}
              parent={{ title: 'Schedules', href: href(['schedules']) }}
              status={schedule.paused ? 'paused' : undefined}
              detail={
                <>
                  <span>
                    <code>{cron}</code> {zone}
                  </span>
                  {due[0] && <span>next run {formatTime(due[0])}</span>}
                  <span>
                    {baseline
                      ? `baseline accepted ${formatTime(baseline.accepted_at)}`
                      : 'no baseline'}
                  </span>
                  {Object.entries(tolerances).map(([metric, size]) => (
                    <span>
                      {metric} tolerance: {size}
                    </span>
                  ))}
                </>
              }
            >
              <ScheduleActions schedule={schedule} onChange={resource.reload} />
            </Heading>
            <div class="stack">
              <HistoryCard name={name} version={version} />
              <Runs name={name} version={version} />
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

function Runs({ name, version }: { name: string; version: string }) {
  const cursor = useQuery().getAll('runs_page').at(-1);
  const runs = useResource<Page<Regression>>(
    v1(['regressions'], { schedule: name, limit: '15', cursor }),
    { version },
  );
  return (
    <Card title="Verdicts">
      <Loaded resource={runs} what="verdicts">
        {({ items, next }) =>
          items.length === 0 ? (
            <Empty title="It has not run yet" />
          ) : (
            <>
              <Table head={['Run', 'Outcome', 'Took', 'Sweep']}>
                {items.map((run) => (
                  <tr key={run.id}>
                    <td>
                      <RunLink run={run} />
                    </td>
                    <td class="wraps">{outcomeOf(run)}</td>
                    <td>{formatDuration(run.created_at, run.finished_at)}</td>
                    <td>
                      {run.sweep && (
                        <a href={href(['sweeps', run.sweep])}>
                          <code>{shortId(run.sweep)}</code>
                        </a>
                      )}
                    </td>
                  </tr>
                ))}
              </Table>
              <Pager name="runs_page" next={next} />
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
