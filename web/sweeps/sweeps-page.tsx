import type { Page, Sweep } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { formatDuration, formatNumber, formatTime, shortId } from '../../common/format.ts';
import { href, setQuery, useQuery } from '../lib/place.ts';
import { pace, useResource } from '../lib/resource.ts';
import { Pager, Select } from '../parts/controls.tsx';
import { Heading, Status, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { Progress } from './progress.tsx';

const statuses = ['running', 'succeeded', 'failed', 'cancelled'];

export function SweepsPage() {
  const query = useQuery();
  const status = query.get('status') ?? undefined;
  const sweeps = useResource<Page<Sweep>>(
    v1(['sweeps'], { status, limit: '25', cursor: query.getAll('page').at(-1) }),
    { refreshMs: ({ items }) => pace(items.some((sweep) => sweep.status === 'running')) },
  );
  return (
    <>
      <Heading title="Sweeps">
        <Select
          label="Status"
          value={status ?? ''}
          options={[{ key: '', title: 'any' }, ...statuses.map((key) => ({ key, title: key }))]}
          onChange={(key) => setQuery({ status: key || undefined, page: undefined })}
        />
        <a class="button primary" href={href(['new'])}>
          Start a sweep
        </a>
      </Heading>
      <Loaded resource={sweeps} what="sweeps">
        {({ items, next }) => (
          <div class="card" aria-busy={sweeps.isStale}>
            {items.length > 0 ? <SweepTable sweeps={items} /> : <NoSweeps status={status} />}
            <Pager name="page" next={next} />
          </div>
        )}
      </Loaded>
    </>
  );
}

function NoSweeps({ status }: { status: string | undefined }) {
  if (status) return <Empty title={`No sweep has the status ${status}`} />;
  return (
    <Empty title="No sweeps yet">
      <p>
        <a href={href(['new'])}>Choose a design and what to vary</a>, or submit a file:
      </p>
      <pre>ridgeline submit examples/lmul-vs-ieee.yaml</pre>
    </Empty>
  );
}

function SweepTable({ sweeps }: { sweeps: Sweep[] }) {
  return (
    <Table head={['Sweep', 'Design', 'Status', 'Points', 'Progress', 'Submitted', 'Took']}>
      {sweeps.map((sweep) => (
        <tr key={sweep.id}>
          <td class="wraps">
            <a href={href(['sweeps', sweep.id])}>
              <strong>{sweep.name}</strong>
            </a>
            <div class="facts">
              <code>{shortId(sweep.id)}</code>
              {sweep.regression && <span>regression</span>}
              {sweep.search && <span>{sweep.search.strategy} search</span>}
              {sweep.swept.length > 0 && (
                <span>
                  {sweep.swept.map((path) => path.slice(path.indexOf('.') + 1)).join(' × ')}
                </span>
              )}
            </div>
          </td>
          <td>{sweep.design}</td>
          <td>
            {sweep.regression ? (
              <a href={href(['regressions', sweep.regression.id])}>
                <Status name={sweep.regression.verdict} />
              </a>
            ) : (
              <Status name={sweep.status} />
            )}{' '}
            {sweep.warnings.length > 0 && <Status name="warning" />}
          </td>
          <td>{formatNumber(sweep.counts.total)}</td>
          <td>
            <Progress sweep={sweep}>{sweep.waiting && ` · ${sweep.waiting}`}</Progress>
          </td>
          <td>{formatTime(sweep.created_at)}</td>
          <td>{formatDuration(sweep.created_at, sweep.finished_at)}</td>
        </tr>
      ))}
    </Table>
  );
}
