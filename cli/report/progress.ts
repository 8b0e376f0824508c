import progress from 'cli-progress';
import type { Sweep } from '../../api/schemas/resources.ts';
import type { Estimate } from '../../explore/sweep/estimate.ts';
import { note } from '../terminal.ts';
import { printable } from './table.ts';
import { counted } from '../../common/format.ts';

/** A bar on a terminal; elsewhere, a line every ten seconds. Both on stderr. */
export class Progress {
  private readonly began = Date.now();
  private bar?: progress.SingleBar;
  private sweep?: Sweep;
  private estimate?: Estimate;

  show(sweep: Sweep): void {
    if (!this.sweep) note(`Sweep ${sweep.name} (${sweep.id}): ${describeSize(sweep)}`);
    // Some arise on the way, such as why a search has stopped.
    for (const warning of sweep.warnings.filter((it) => !this.sweep?.warnings.includes(it))) {
      this.stop();
      note(`Warning: ${warning}`);
    }
    if (sweep.waiting !== (this.sweep?.waiting ?? null)) {
      this.stop();
      note(sweep.waiting ? `Waiting: ${printable(sweep.waiting)}` : 'No longer waiting.');
    }
    this.sweep = sweep;
    if (this.bar) this.bar.update(shareDone(sweep), this.payload(sweep));
    else (this.bar = newBar()).start(1, shareDone(sweep), this.payload(sweep));
  }

  showEstimate(estimate: Estimate | undefined): void {
    this.estimate = estimate;
    if (this.sweep) this.bar?.update(this.payload(this.sweep));
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private payload(sweep: Sweep) {
    const elapsed = formatDuration((Date.now() - this.began) / 1000);
    return { summary: `${elapsed}: ${describeProgress(sweep, this.estimate)}` };
  }
}

function describeSize({ counts, search, promote }: Sweep): string {
  const size = search
    ? `${search.strategy} search of up to ${counted(search.budget, 'point')}`
    : counted(counts.total, 'point');
  return promote ? `${size}, then its front at depth ${promote}` : size;
}

/** A search is measured against its budget for as long as it may spend it. */
function pointsExpected({ counts, search, growing }: Sweep): number {
  return Math.max(counts.total, growing && search ? search.budget : 0);
}

function shareDone(sweep: Sweep): number {
  const { steps, counts } = sweep;
  return (steps.finished / steps.total) * (counts.total / pointsExpected(sweep)) || 0;
}

/** One line, with what matters most first, since a narrow terminal cuts it short. */
export function describeProgress(sweep: Sweep, estimate: Estimate | undefined): string {
  const { counts, steps, status, waiting } = sweep;
  const timeLeft = waiting ? 'waiting' : describeEstimate(estimate);
  return [
    `${counts.total - counts.pending - counts.running}/${pointsExpected(sweep)} points`,
    ...(status === 'running' ? [timeLeft] : []),
    ...(['failed', 'pruned'] as const).flatMap((key) =>
      counts[key] ? `${counts[key]} ${key}` : [],
    ),
    `${steps.finished}/${steps.total} steps (${steps.cached} cached)`,
  ].join(', ');
}

/** So low a bound would only raise false hopes. */
const LEAST_BOUND_SHOWN_S = 10;

function describeEstimate(estimate: Estimate | undefined): string {
  const seconds = estimate?.remaining_s ?? null;
  if (seconds === null || (estimate?.at_least && seconds < LEAST_BOUND_SHOWN_S)) {
    return 'time left unknown';
  }
  // No more digits than the estimate deserves.
  const grain = seconds < 55 ? 5 : seconds < 3600 ? 60 : 600;
  const round = estimate?.at_least ? Math.floor : Math.round;
  const rounded = Math.max(grain, round(seconds / grain) * grain);
  return `${estimate?.at_least ? 'at least' : 'about'} ${formatDuration(rounded)} left`;
}

function formatDuration(seconds: number): string {
  const whole = Math.floor(seconds);
  const parts = { h: Math.floor(whole / 3600), m: Math.floor(whole / 60) % 60, s: whole % 60 };
  const shown = Object.entries(parts).filter(([, count]) => count > 0);
  return shown.map(([unit, count]) => `${count}${unit}`).join('') || '0s';
}

function newBar(): progress.SingleBar {
  const options = {
    format: `${process.stderr.isTTY ? '{bar} ' : ''}{summary}`,
    barsize: 12,
    // Leaves the terminal's settings alone, so that a killed process has nothing to restore.
    linewrap: true,
    gracefulExit: false,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
  };
  return new progress.SingleBar(options, progress.Presets.shades_classic);
}
