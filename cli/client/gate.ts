import type { Schedule } from '../../api/schemas/regressions.ts';
import type { Sweep } from '../../api/schemas/resources.ts';
import type { Point } from '../../explore/point/point.ts';
import { checkTolerances, type Tolerances } from '../../explore/regression/regression.ts';
import { junitReport, markdownReport } from '../../explore/regression/reports.ts';
import { judge, refuseFailures } from '../../explore/regression/verdict.ts';
import { learns } from '../../explore/search/settings.ts';
import { parseObjectives } from '../../explore/sweep/goals.ts';
import { fetchOutcome, outcomeAsJson } from '../report/outcome.ts';
import { describeVerdict } from '../report/regression.ts';
import { exitCodes, type JsonOption, print, printResult, UsageError } from '../terminal.ts';
import { type Api, ApiError } from './api.ts';
import { runToEnd } from './follow.ts';
import { findSweep, pointsOf } from './lookup.ts';
import { type LoadedSweep, submitSweep } from './sweep-file.ts';

export interface GateOptions extends JsonOption {
  tolerance?: Tolerances;
  format?: 'markdown' | 'junit';
  allowFailures?: boolean;
}

interface Baseline {
  sweep: string;
  design: string;
  points: Point[];
  tolerances: Tolerances;
}

/** Runs a sweep and judges it against a baseline. Nothing is stored but the sweep. */
export async function runGate(loaded: LoadedSweep, against: string, options: GateOptions) {
  const { name, design, top, search } = loaded.sweep;
  checkTolerances(options.tolerance ?? {});
  if (learns(search)) {
    throw new UsageError('--against needs the same points every time: a grid, or a random search.');
  }
  let baseline: Baseline;

  const start = async (api: Api) => {
    baseline = (await ofSchedule(api, against)) ?? (await ofSweep(api, against, options));
    if (baseline.design.toLowerCase() !== design.toLowerCase()) {
      throw new UsageError(`${against} is of the design ${baseline.design}, not ${design}.`);
    }
    // Under the file's own name, this sweep would be the baseline of the next gate.
    const stem = Array.from(name ?? top ?? design)
      .slice(0, 95)
      .join('');
    const sweep = { ...loaded.sweep, name: `${stem} (gate)` };
    return submitSweep(api, { ...loaded, sweep });
  };

  const conclude = async (api: Api, sweep: Sweep) => {
    const outcome = await fetchOutcome(api, sweep);
    const judgement = judge({
      points: outcome.points,
      baseline: baseline.points,
      swept: sweep.swept,
      tolerances: { ...baseline.tolerances, ...options.tolerance },
      objectives: parseObjectives(sweep.objectives),
      drifts: new Map(),
    });
    const gate = { ...judgement, baseline: baseline.sweep };
    const report = { ...gate, schedule: sweep.name, sweep: sweep.id, created_at: sweep.created_at };
    const write =
      options.format && { junit: junitReport, markdown: markdownReport }[options.format];
    if (write) print(write(report).trimEnd());
    else printResult(options, { ...outcomeAsJson(outcome), gate }, () => describeVerdict(report));
    process.exitCode = judgement.verdict === 'passed' ? 0 : exitCodes.failed;
  };

  await runToEnd(loaded.needsEda ? 'eda' : 'worker', options, start, conclude);
}

/** A schedule goes first, since the sweeps of its runs bear its name too. */
async function ofSchedule(api: Api, name: string): Promise<Baseline | undefined> {
  const path = `/v1/schedules/${encodeURIComponent(name)}`;
  const schedule = await api.get<Schedule>(path).catch((error: unknown) => {
    if (error instanceof ApiError && error.status === 404) return undefined;
    throw error;
  });
  if (!schedule) return undefined;
  if (!schedule.baseline) {
    throw new UsageError(`The schedule ${name} has no baseline yet. Accept one of its runs first.`);
  }
  return {
    sweep: schedule.baseline.sweep,
    design: schedule.sweep.design as string,
    points: await api.list<Point>(`${path}/baseline`),
    tolerances: schedule.tolerances,
  };
}

async function ofSweep(api: Api, reference: string, options: GateOptions): Promise<Baseline> {
  const { id, design, status, counts } = await findSweep(api, reference);
  if (status === 'running' || status === 'cancelled' || counts.cancelled > 0) {
    throw new UsageError(`The sweep ${reference} has not finished, and cannot be a baseline.`);
  }
  const points = await pointsOf(api, id);
  if (!options.allowFailures) refuseFailures(points, '--against');
  return { sweep: id, design, points, tolerances: {} };
}
