import type { PointDetail } from '../../api/schemas/resources.ts';
import { intervalOf, isSettled, settingsOf } from '../lib/fields.ts';
import { words } from '../../common/format.ts';

/** What to know before trusting a point's figures. */
export function cautionsAbout(point: PointDetail, subject: string): string[] {
  const cautions = point.flags.map((flag) =>
    flag === 'missed_clock'
      ? `${subject} misses its clock, so its latency, power and energy are those of a chip that would not work. It is left off fronts.`
      : `${subject} is flagged: ${words(flag)}.`,
  );
  if (point.status === 'pruned') {
    cautions.push(`${subject} broke a constraint, and was stopped before its expensive steps.`);
  } else if (!isSettled(point) && Object.keys(point.metrics).length > 0) {
    cautions.push(
      `${subject} has not been through all its steps, so its figures are those of the earlier ones.`,
    );
  }
  if (point.metrics.non_finite) cautions.push(`${subject} has outputs that are NaN or infinite.`);
  return cautions;
}

/** Points compare only within one workload, PDK, depth and power method. */
const GROUNDS = /^(workload\.|flow\.(pdk|depth)$|methods\.(power|glitches|clock_tree)$)/;

/** What to know before reading anything into the differences of two points. */
export function cautionsBetween(a: PointDetail, b: PointDetail): string[] {
  const cautions = [...cautionsAbout(a, 'A'), ...cautionsAbout(b, 'B')];
  const differing = settingsOf([a, b])
    .filter((field) => GROUNDS.test(field.key) && field.textIn(a) !== field.textIn(b))
    .map(({ name }) => name);
  if (a.design !== b.design) differing.unshift('design');
  if (differing.length > 0) {
    cautions.push(
      `These points differ in ${differing.join(', ')}, so their figures are not like for like.`,
    );
  }
  return cautions;
}

/** Why a metric's difference is no ground to call one point better, if so. */
export function whyUndecided(metric: string, a: PointDetail, b: PointDetail): string | undefined {
  const [first, second] = [intervalOf(a), intervalOf(b)];
  if (metric === 'accuracy' && first && second && first[0] <= second[1] && second[0] <= first[1]) {
    return 'the intervals overlap';
  }
  if (!isSettled(a) || !isSettled(b)) return 'a point is incomplete';
  if (metric.endsWith('power_mw') && a.period_ns !== b.period_ns) return 'at different clocks';
  const missesClock = [a, b].some(({ flags }) => flags.includes('missed_clock'));
  return missesClock && /power_mw|latency_us|energy_uj/.test(metric)
    ? 'a clock is missed'
    : undefined;
}
