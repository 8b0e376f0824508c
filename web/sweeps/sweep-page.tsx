import type { Page, Sweep } from '../../api/schemas/resources.ts';
import { Explorer } from '../explorer/explorer.tsx';
import { download, get, post, v1 } from '../lib/api.ts';
import { type Catalogue, type Point, useCatalogue } from '../lib/fields.ts';
import { counted, formatDuration, formatTime, shortId } from '../../common/format.ts';
import { href } from '../lib/place.ts';
import { pace, useLoaded, useResource } from '../lib/resource.ts';
import { Action } from '../parts/action.tsx';
import { Heading } from '../parts/layout.tsx';
import { Loaded, Warnings } from '../parts/states.tsx';
import { Progress, Remaining } from './progress.tsx';

export function SweepPage({ id }: { id: string }) {
  const catalogue = useCatalogue();
  const resource = useResource<Sweep>(v1(['sweeps', id]), {
    refreshMs: ({ status }) => pace(status === 'running'),
  });
  return (
    <Loaded resource={resource} what="the sweep">
      {(sweep) => (
        <>
          <SweepHeading sweep={sweep} onChange={resource.reload} />
          <Loaded resource={catalogue} what="units">
            {(metrics) => <Results sweep={sweep} catalogue={metrics} />}
          </Loaded>
        </>
      )}
    </Loaded>
  );
}

async function loadPoints(id: string, signal: AbortSignal): Promise<Point[]> {
  const points: Point[] = [];
  let cursor: string | undefined;
  do {
    const page = await get<Page<Point>>(
      v1(['sweeps', id, 'points'], { limit: '1000', cursor }),
      signal,
    );
    points.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor);
  return points;
}

function Results({ sweep, catalogue }: { sweep: Sweep; catalogue: Catalogue }) {
  const { id, name, objectives, constraints, swept, counts, steps, finished_at } = sweep;
  const points = useLoaded(id, (signal) => loadPoints(id, signal), {
    version: JSON.stringify([counts, steps, finished_at]),
  });
  const partial =
    sweep.status === 'running' ? ['The sweep is still running, so the front may change.'] : [];
  const subject = {
    name,
    scope: { sweep: id },
    objectives,
    constraints,
    swept,
    warnings: [...sweep.warnings, ...partial],
  };
  return (
    <Loaded resource={points} what={counted(counts.total, 'point')}>
      {(loaded) => <Explorer subject={subject} catalogue={catalogue} points={loaded} />}
    </Loaded>
  );
}

function SweepHeading({ sweep, onChange }: { sweep: Sweep; onChange: () => void }) {
  const { id, status, counts, search, promote } = sweep;
  const ask = (verb: string) => () => post(v1(['sweeps', id, verb])).then(onChange);
  const open = counts.failed + counts.cancelled;
  return (
    <>
      <Heading
        title={sweep.name}
        parent={{ title: 'Sweeps', href: href(['sweeps']) }}
        status={status}
        detail={
          <>
            <a href={href(['designs', sweep.design])}>{sweep.design}</a>
            <span>{counted(counts.total, 'point')}</span>
            {search && (
              <span>{`${search.strategy} search with a budget of ${search.budget}, seed ${search.seed}`}</span>
            )}
            {promote && <span>front promoted to {promote}</span>}
            <span>{formatTime(sweep.created_at)}</span>
            <span>{formatDuration(sweep.created_at, sweep.finished_at)}</span>
            <code>{shortId(id)}</code>
          </>
        }
      >
        {status === 'running' && (
          <Action question="Stop this sweep? Its finished results are kept." run={ask('cancel')}>
            Cancel sweep
          </Action>
        )}
        {open > 0 && <Action run={ask('rerun')}>Rerun {counted(open, 'point')}</Action>}
        <Action run={() => download('points.csv', v1(['sweeps', id, 'points'], { format: 'csv' }))}>
          All points as CSV
        </Action>
      </Heading>
      {status !== 'succeeded' && (
        <Progress sweep={sweep}>{status === 'running' && <Remaining id={id} />}</Progress>
      )}
      <Warnings warnings={sweep.waiting ? [sweep.waiting] : []} />
    </>
  );
}
