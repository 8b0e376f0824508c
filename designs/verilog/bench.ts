import type { Metrics } from '../../explore/point/metrics.ts';
import type { Simulator } from '../../rtl/index.ts';
import type { Measurement } from '../family.ts';
import { refuse } from '../network/refuse.ts';
import type { Expectation, Stimulus } from './stimulus.ts';

const MOST_IDLE_CYCLES = 1_000_000;
const MOST_MISMATCHES_LISTED = 1000;

type Observation = Expectation & { cycle: number; actual: bigint };

export function applyReset(chip: Simulator, { reset }: Stimulus): void {
  if (reset.length === 0) return;
  for (const [port, level] of reset) chip.poke(port, level);
  chip.step();
  for (const [port, level] of reset) chip.poke(port, 1 - level);
}

/** In each cycle, sets the inputs, reads the outputs, and then gives the clock's edge. */
export function runVectors(chip: Simulator, { rows, latency, ready, valid }: Stimulus) {
  const isHigh = (port: string | undefined) => port === undefined || chip.peek(port) === 1n;
  const answers = rows.filter(({ hasResult }) => !valid || hasResult);
  const observations: Observation[] = [];
  const takenAt: number[] = [];
  let [cycle, answered, lastProgress] = [0, 0, 0];

  for (; takenAt.length < rows.length || answered < answers.length; cycle++) {
    const row = rows[takenAt.length];
    for (const [port, value] of row?.inputs ?? []) chip.poke(port, value);
    if (row && isHigh(ready)) takenAt.push((lastProgress = cycle));

    const isDue = valid ? isHigh(valid) : takenAt[answered] === cycle - latency;
    if (isDue && answered < answers.length) {
      for (const expectation of answers[answered++]!.expected) {
        const { name, width, signed } = expectation.port;
        const actual = signed ? BigInt.asIntN(width, chip.peek(name)) : chip.peek(name);
        observations.push({ ...expectation, cycle, actual });
      }
      lastProgress = cycle;
    }
    if (cycle - lastProgress >= MOST_IDLE_CYCLES) {
      refuse(
        `${(row ? ready : valid) ?? 'The result'} stayed 0 for ${MOST_IDLE_CYCLES} cycles, after ` +
          `${takenAt.length} of ${rows.length} rows and ${answered} of ${answers.length} results`,
      );
    }
    chip.step();
  }
  return { cycles: cycle, observations };
}

export function assess({ cycles, observations }: ReturnType<typeof runVectors>): Measurement {
  if (observations.length === 0) return { metrics: { cycles } };
  const differenceOf = ({ actual, value }: Observation) =>
    typeof value === 'bigint' ? Number(actual - value) : Number(actual) - value;
  const norm = (values: number[]) => values.reduce((sum, value) => Math.hypot(sum, value), 0);
  const wrong = observations.filter((observation) => differenceOf(observation) !== 0);
  const reference = norm(observations.map(({ value }) => Number(value)));
  const error = wrong.length === 0 ? 0 : norm(wrong.map(differenceOf)) / reference;

  const metrics: Metrics = { cycles, mismatches: wrong.length };
  // Against zeros alone, or past the range of a double, there is no relative error.
  if (Number.isFinite(error) && (error > 0 || wrong.length === 0)) metrics.error = error;
  if (wrong.length === 0) return { metrics };
  const lines = wrong
    .slice(0, MOST_MISMATCHES_LISTED)
    .map(
      ({ line, cycle, port, value, actual }) =>
        `${line},${cycle},${port.name},${value},${actual}\n`,
    );
  return {
    metrics,
    artifacts: { 'mismatches.csv': `line,cycle,port,expected,actual\n${lines.join('')}` },
  };
}
