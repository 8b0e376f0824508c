import type { StepName } from '../../explore/sweep/flow.ts';

/** A step this short takes about as long as its way through Temporal's queue. */
const QUICK_MS = 250;
const QUICK_RUNS_IN_A_ROW = 3;
const MOST_REMEMBERED = 10_000;

/** Knows which steps of a sweep have been quick on this worker, and so only steps that it serves. */
export class QuickSteps {
  readonly #quickRuns = new Map<string, number>();

  isQuick(sweepId: string, step: StepName): boolean {
    return (this.#quickRuns.get(`${sweepId} ${step}`) ?? 0) >= QUICK_RUNS_IN_A_ROW;
  }

  async time<Outcome extends { cached?: boolean; status: string }>(
    sweepId: string,
    step: StepName,
    run: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const name = `${sweepId} ${step}`;
    // A slow run counts at once, since it may not end for hours.
    const overdue = setTimeout(() => this.#quickRuns.delete(name), QUICK_MS);
    const began = performance.now();
    const outcome = await run().finally(() => clearTimeout(overdue));
    const wasComputed = outcome.status === 'succeeded' && !outcome.cached;
    if (wasComputed && performance.now() - began < QUICK_MS) {
      if (this.#quickRuns.size >= MOST_REMEMBERED) this.#quickRuns.clear();
      this.#quickRuns.set(name, (this.#quickRuns.get(name) ?? 0) + 1);
    }
    return outcome;
  }
}
