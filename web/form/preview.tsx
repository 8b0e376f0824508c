import type { DryRun, Sweep } from '../../api/schemas/resources.ts';
import { post, save, v1 } from '../lib/api.ts';
import { counted, formatNumber } from '../../common/format.ts';
import { go } from '../lib/place.ts';
import type { Resource } from '../lib/resource.ts';
import { Action } from '../parts/action.tsx';
import { Card } from '../parts/layout.tsx';
import { Failure, Warnings } from '../parts/states.tsx';

export function Preview({ text, count }: { text: string; count: Resource<DryRun> }) {
  const { error, isStale } = count;
  // The count of an earlier draft is not this one's.
  const value = isStale ? undefined : count.value;
  async function submit() {
    go(['sweeps', (await post<Sweep>(v1(['sweeps']), text)).id]);
  }
  return (
    <div class="stack pinned">
      <Card title="Before you submit">
        <div class="body stack">
          <div class="count" role="status" aria-label="Point count">
            {value ? (
              <Count {...value} />
            ) : (
              <strong class="note">{error ? 'No count' : 'Counting…'}</strong>
            )}
          </div>
          {error && <Failure error={error} retry={count.reload} />}
          <Warnings warnings={value?.warnings ?? []} />
          <Action class="primary" disabled={!value} run={submit}>
            Submit sweep
          </Action>
        </div>
      </Card>
      <Card
        title="As a sweep file"
        actions={<button onClick={() => save('sweep.yaml', text)}>Download</button>}
      >
        <pre class="body">{text}</pre>
      </Card>
    </div>
  );
}

function Count({ points, space, steps, cached_steps: cached }: DryRun) {
  return (
    <>
      <strong>{counted(points, 'point')}</strong>
      <span class="note">
        {space > points && `of ${counted(space, 'combination')}; `}
        {counted(steps, 'step')}
        {cached !== null && `, ${formatNumber(cached)} of them cached`}
      </span>
    </>
  );
}
