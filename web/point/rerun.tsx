import { useState } from 'preact/hooks';
import type { PointDetail } from '../../api/schemas/resources.ts';
import { post, v1 } from '../lib/api.ts';
import { Action } from '../parts/action.tsx';

const limits = { timeout_s: 'Timeout (s)', memory_mb: 'Memory (MB)' };

/** Repeats a point's failed steps, under other limits if it ran into one. */
export function Rerun({ point, onDone }: { point: PointDetail; onDone: () => void }) {
  const [given, setGiven] = useState<Record<string, number | undefined>>({});
  const canRerun = point.status === 'failed' || point.status === 'cancelled';
  const body = JSON.stringify({ points: [point.id], limits: given });
  return (
    <>
      {canRerun &&
        Object.entries(limits).map(([key, title]) => (
          <label class="control">
            {title}
            <input
              type="number"
              class="short"
              min={1}
              placeholder="as before"
              onInput={({ currentTarget: { value } }) =>
                setGiven({ ...given, [key]: value ? Number(value) : undefined })
              }
            />
          </label>
        ))}
      {!canRerun && <span class="note">Only a failed or cancelled point has steps to repeat</span>}
      <Action
        class="primary"
        disabled={!canRerun}
        run={() => post(v1(['sweeps', point.sweep, 'rerun']), body).then(onDone)}
      >
        Rerun
      </Action>
    </>
  );
}
