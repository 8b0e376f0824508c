import type { Schedule } from '../../api/schemas/regressions.ts';
import type { Page } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { formatTime } from '../../common/format.ts';
import { href } from '../lib/place.ts';
import { pace, useResource } from '../lib/resource.ts';
import { Heading, Status, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { outcomeOf, RunLink, ScheduleActions } from './parts.tsx';

export function SchedulesPage() {
  const schedules = useResource<Page<Schedule>>(v1(['schedules']), {
    refreshMs: ({ items }) => pace(items.some(({ latest }) => latest?.verdict === 'running')),
  });
  return (
    <>
      <Heading
        title="Schedules"
        detail="Each reruns a sweep by the clock, and compares every point with a baseline."
      />
      <Loaded resource={schedules} what="schedules">
        {({ items }) => (
          <div class="card">
            {items.length === 0 ? (
              <Empty title="No schedules yet">
                <pre>ridgeline schedule create nightly sweep.yaml --cron '0 2 * * *'</pre>
              </Empty>
            ) : (
              <Table head={['Schedule', 'Latest verdict', 'Timing', 'Next run', '']}>
                {items.map((schedule) => (
                  <ScheduleRow
                    key={schedule.name}
                    schedule={schedule}
                    onChange={schedules.reload}
                  />
                ))}
              </Table>
            )}
          </div>
        )}
      </Loaded>
    </>
  );
}

function ScheduleRow(props: { schedule: Schedule; onChange: () => void }) {
  const { name, latest, cron, time_zone: zone, next_runs: due } = props.schedule;
  return (
    <tr>
      <td>
        <a href={href(['schedules', name])}>
          <strong>{name}</strong>
        </a>
      </td>
      <td class="wraps">
        {latest && <RunLink run={latest} />}
        <div class="note">{latest ? outcomeOf(latest) : 'has not run yet'}</div>
      </td>
      <td>
        <code>{cron}</code> {zone}
      </td>
      <td>{props.schedule.paused ? <Status name="paused" /> : due[0] && formatTime(due[0])}</td>
      <td>
        <div class="actions">
          <ScheduleActions {...props} />
        </div>
      </td>
    </tr>
  );
}
