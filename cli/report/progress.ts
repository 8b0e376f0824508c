import progress from 'cli-progress';
import type { Sweep } from '../../api/schemas.ts';
import { note } from '../terminal.ts';
import { counted } from './format.ts';

/** A bar on a terminal; elsewhere, a line every ten seconds. Both on stderr. */
export class Progress {
  private bar?: progress.SingleBar;
  private isIntroduced = false;

  show(sweep: Sweep): void {
    const { counts, steps } = sweep;
    if (!this.isIntroduced) {
      note(`Sweep ${sweep.name} (${sweep.id}): ${counted(counts.total, 'point')}`);
      for (const warning of sweep.warnings) note(`Warning: ${warning}`);
      this.isIntroduced = true;
    }
    const points = `${counts.total - counts.pending - counts.running}/${counts.total} points`;
    const failed = counts.failed > 0 ? `, ${counts.failed} failed` : '';
    const summary = `${points}${failed}, ${steps.finished}/${steps.total} steps (${steps.cached} cached)`;
    if (!this.bar) {
      this.bar = newBar();
      this.bar.start(steps.total, steps.finished, { summary });
    }
    this.bar.setTotal(steps.total);
    this.bar.update(steps.finished, { summary });
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function newBar(): progress.SingleBar {
  const options = {
    format: `${process.stderr.isTTY ? '{bar} ' : ''}{summary}, {duration_formatted}`,
    barsize: 20,
    // Leaves the terminal's settings alone, so that a killed process has nothing to restore.
    linewrap: true,
    gracefulExit: false,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
  };
  return new progress.SingleBar(options, progress.Presets.shades_classic);
}
