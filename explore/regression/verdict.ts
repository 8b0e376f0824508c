import { z } from 'zod';
import { counted } from '../../common/format.ts';
import { InputError } from '../../common/input-error.ts';
import type { Point } from '../point/point.ts';
import { type Comparison, compareWithBaseline, isHarmless, type PointCheck } from './regression.ts';

export const verdicts = ['running', 'passed', 'failed', 'no_baseline'] as const;
export type Verdict = (typeof verdicts)[number];

export const summarySchema = z.object({
  points: z.int(),
  failed: z.int().describe('Points that regressed'),
  improved: z.int(),
  still_failing: z.int().optional().describe('Other points, which fail as in the baseline'),
  unchecked: z.int().optional().describe('Other points, which the baseline lacks'),
});
export type Summary = z.output<typeof summarySchema>;

export interface Judgement {
  verdict: Verdict;
  /** What went wrong with the run as a whole. */
  problem: string | null;
  summary: Summary | null;
  checks: PointCheck[];
}

/** A failure that is in the baseline too is reported, and fails no run: someone has accepted it. */
export function judge(comparison: Comparison): Judgement {
  const checks = compareWithBaseline(comparison);
  const held = checks.filter(({ findings }) =>
    findings.every((finding) => isHarmless(finding) || finding.kind === 'still_failing'),
  );
  const having = (wanted: string, among = held) =>
    among.filter(({ findings }) => findings.some(({ kind }) => kind === wanted)).length;
  const summary = {
    points: checks.length,
    failed: checks.length - held.length,
    improved: having(
      'better',
      held.filter(({ passed }) => passed),
    ),
    still_failing: having('still_failing'),
    unchecked: having('new_point'),
  };
  const hasSuccess = comparison.points.some(({ status }) => status === 'succeeded');
  if (summary.failed > 0) return { checks, summary, verdict: 'failed', problem: null };
  if (!hasSuccess) return { checks, summary, verdict: 'failed', problem: 'No point succeeded.' };
  return {
    checks,
    summary,
    verdict: comparison.baseline ? 'passed' : 'no_baseline',
    problem: null,
  };
}

/** Why these points may not become a baseline unless someone says so, if any has failed. */
export function failuresIn(baseline: Point[]): string | undefined {
  const failed = baseline.filter(({ status }) => status === 'failed').length;
  if (failed === 0) return undefined;
  return (
    `${failed} of its ${counted(baseline.length, 'point')} failed, and later runs would pass with ` +
    'the same failures. To accept that, give --allow-failures (allow_failures over HTTP)'
  );
}

export function refuseFailures(baseline: Point[], field: string): void {
  const failures = failuresIn(baseline);
  if (failures) throw InputError.at(field, failures);
}

/** The verdict in one sentence. */
export function headline({
  schedule,
  verdict,
  summary,
}: Pick<Judgement, 'verdict' | 'summary'> & { schedule: string }): string {
  const { points = 0, failed = 0, improved = 0, still_failing = 0, unchecked = 0 } = summary ?? {};
  const rest =
    (still_failing > 0 ? ` Still failing, as in the baseline: ${still_failing}.` : '') +
    (unchecked > 0 ? ` Not in the baseline: ${unchecked}.` : '');
  switch (verdict) {
    case 'running':
      return `${schedule} is running.`;
    case 'no_baseline':
      return `${schedule} has no baseline to compare with. Accept this run to make it one.`;
    case 'passed':
      return `${schedule} passed: ${points - still_failing - unchecked} of ${points} points hold, and ${improved} improved.${rest}`;
    case 'failed':
      return `${schedule} failed${failed > 0 ? `: ${failed} of ${points} points regressed` : ''}.${rest}`;
  }
}
