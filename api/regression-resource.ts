import type { RegressionHead } from '../db/schedules/regressions.ts';
import type { Regression } from './schemas/regressions.ts';

export function regressionResource(row: RegressionHead): Regression {
  const { id, verdict, problem, summary } = row;
  return {
    id,
    schedule: row.scheduleName,
    sweep: row.sweepId,
    baseline: row.baselineSweepId,
    verdict,
    problem,
    summary,
    webhook: row.notification,
    created_at: row.createdAt.toISOString(),
    finished_at: row.finishedAt?.toISOString() ?? null,
  };
}
