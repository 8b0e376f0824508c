import { type StepName, stepNames } from './flow.ts';
import type { Point } from '../point/point.ts';
import { stepQueues, stepTraits } from '../point/step.ts';

/** An attempt, with its times in seconds before now. One that is running has `ended` null. */
export interface TimedAttempt {
  step: StepName;
  began: number;
  ended: number | null;
  cached: boolean;
}

export interface WorkSoFar {
  /** The sweep's points, by the states of their steps. */
  tallies: { steps: Point['steps']; points: number }[];
  /** Its latest attempts, newest first, without those served by earlier sweeps. */
  attempts: TimedAttempt[];
  /** Of a search that is still proposing points. */
  budget?: number;
  /** Its front is yet to be taken to a greater depth. */
  awaitsPromotion?: boolean;
}

export interface Estimate {
  /** Null while there is nothing to go by. */
  remaining_s: number | null;
  /** Some of the work has no precedent in this sweep, and is not counted. */
  at_least: boolean;
}

/** Grids tend to run from small designs to large, so only a step's latest attempts speak for it. */
const ATTEMPTS_AVERAGED = 40;
/** When no step runs for longer than this, the sweep is interrupted rather than slow. */
const LONGEST_PAUSE_S = 30;

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const durationOf = ({ began, ended }: TimedAttempt) => began - (ended ?? 0);

/** The queues work side by side, so the time left is that of the one with the most to do. */
export function estimateRemaining(work: WorkSoFar): Estimate {
  const steps = stepNames.map((name) => ({ name, ...workLeftOf(name, work) }));
  const times = stepQueues.map((queue) => {
    const isInQueue = (step: StepName) => stepTraits[step].queue === queue;
    const own = steps.filter(({ name }) => isInQueue(name));
    const seconds = sum(own.map((step) => step.seconds));
    if (seconds === 0) return 0;
    const attempts = work.attempts.filter(({ step }) => isInQueue(step));
    const since = Math.max(...attempts.map(({ began }) => began));
    const atOnce = sum(attempts.map(durationOf)) / secondsAtWork(work.attempts, since);
    return Math.max(seconds / atOnce, ...own.map(({ longest }) => longest));
  });
  const seconds = Math.ceil(Math.max(...times));
  const isOpenEnded =
    work.awaitsPromotion === true || work.tallies.length === 0 || steps.some((it) => it.isUnknown);
  return { remaining_s: isOpenEnded && seconds === 0 ? null : seconds, at_least: isOpenEnded };
}

/** The seconds that one worker slot would need for what is left of a step. */
function workLeftOf(name: StepName, { tallies, attempts, budget = 0 }: WorkSoFar) {
  const count = (...statuses: string[]) =>
    sum(
      tallies
        .filter(({ steps }) => steps.some((it) => it.name === name && statuses.includes(it.status)))
        .map(({ points }) => points),
    );
  const [pending, ran, skipped] = [
    count('pending'),
    count('running', 'succeeded', 'failed'),
    count('skipped'),
  ];
  const total = sum(tallies.map(({ points }) => points));
  const unproposed = (Math.max(0, budget - total) * (pending + ran + skipped)) / (total || 1);
  // Pruning and failures will spare the coming points this step as often as they have so far.
  const coming = (pending + unproposed) * ((ran + 1) / (ran + skipped + 1));

  const own = attempts.filter(({ step }) => step === name);
  const running = own.filter(({ ended }) => ended === null).map(durationOf);
  const ended = own.filter(({ ended }) => ended !== null);
  const computed = ended.filter(({ cached }) => !cached);
  if (computed.length === 0) {
    return { seconds: 0, longest: 0, isUnknown: coming + running.length > 0 };
  }
  const durations = computed.slice(0, ATTEMPTS_AVERAGED).map(durationOf);
  const mean = sum(durations) / durations.length;
  // Points share steps: a sweep over five clocks simulates once for five of them.
  const shareComputed = (computed.length + running.length) / own.length;
  const rests = running.map((elapsed) => Math.max(0, mean - elapsed));
  return {
    seconds: coming * shareComputed * mean + sum(rests),
    longest: Math.max(Math.min(1, coming * shareComputed) * mean, ...rests),
    isUnknown: running.some((elapsed) => elapsed > 2 * Math.max(1, ...durations)),
  };
}

/** The last `since` seconds, less the interruptions. */
function secondsAtWork(attempts: TimedAttempt[], since: number): number {
  let seconds = since;
  let busyUntil = since;
  for (const { began, ended } of [...attempts].sort((a, b) => b.began - a.began)) {
    if (busyUntil - began > LONGEST_PAUSE_S) seconds -= busyUntil - began;
    busyUntil = Math.min(busyUntil, ended ?? 0);
  }
  return busyUntil > LONGEST_PAUSE_S ? seconds - busyUntil : seconds;
}
