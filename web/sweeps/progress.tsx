import type { ComponentChildren } from 'preact';
import type { Estimate, Sweep } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { counted, formatNumber, formatSeconds } from '../../common/format.ts';
import { useResource } from '../lib/resource.ts';

const ORDER = ['succeeded', 'pruned', 'failed', 'cancelled', 'running', 'pending'] as const;

export function Progress({ sweep, children }: { sweep: Sweep; children?: ComponentChildren }) {
  const { counts, steps, search } = sweep;
  const isRunning = sweep.status === 'running';
  // A search adds its points as it goes, and the bar must not look full meanwhile.
  const toCome =
    isRunning && sweep.growing && search ? Math.max(0, search.budget - counts.total) : 0;
  const present = ORDER.filter((status) => counts[status] > 0);
  const summary = present.map((status) => `${formatNumber(counts[status])} ${status}`).join(', ');
  return (
    <div class="progress">
      <div
        class="bar"
        role="progressbar"
        aria-label="Points that have ended"
        aria-valuemax={counts.total + toCome}
        aria-valuenow={counts.total - counts.pending - counts.running}
        aria-valuetext={summary}
      >
        {present.map((status) => (
          <span key={status} data-status={status} style={{ flexGrow: counts[status] }} />
        ))}
        {toCome > 0 && <span data-status="pending" style={{ flexGrow: toCome }} />}
      </div>
      <span class="note">
        {summary}
        {isRunning && ` · ${formatNumber(steps.finished)} of ${counted(steps.total, 'step')}`}
        {isRunning &&
          sweep.growing &&
          ` · ${toCome > 0 ? `up to ${counted(toCome, 'more point')}` : 'more points'} to come`}
        {children}
      </span>
    </div>
  );
}

export function Remaining({ id }: { id: string }) {
  const { value } = useResource<Estimate>(v1(['sweeps', id, 'estimate']), {
    refreshMs: () => 5000,
  });
  if (!value?.remaining_s) return null;
  return (
    <>
      {' '}
      · {value.at_least ? 'at least' : 'about'} {formatSeconds(value.remaining_s)} left
    </>
  );
}
