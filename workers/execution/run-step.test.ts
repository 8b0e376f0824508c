import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { connect, type Connection } from '../../db/database.ts';
import { Locks } from '../../db/locks.ts';
import { migrate } from '../../db/migrate.ts';
import { listPoints } from '../../db/sweeps/points.ts';
import { createSweep, runOf } from '../../db/sweeps/sweeps.ts';
import { families } from '../../designs/registry.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { type StepName, stepNames } from '../../explore/sweep/flow.ts';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { testLogger } from '../../testing/cluster.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { ScriptedSteps, sweepOfSizes } from '../../testing/scripted-steps.ts';
import { freshDatabase } from '../../testing/services.ts';
import { createKeyMaker } from '../planning/keys.ts';
import { QuickSteps } from './quick-steps.ts';
import { runStep } from './run-step.ts';

const scripted = new ScriptedSteps();
let database: Connection;
let locks: Locks;
beforeAll(async () => {
  const url = await freshDatabase();
  await migrate(url);
  [database, locks] = [connect(url), new Locks(url)];
});
afterAll(() => Promise.all([database.close(), locks.close()]));
beforeEach(() => scripted.reset());

async function paceWithQuick(sweepId: string, steps: readonly StepName[]): Promise<QuickSteps> {
  const quickSteps = new QuickSteps();
  for (const step of [...steps, ...steps, ...steps]) {
    await quickSteps.time(sweepId, step, () => Promise.resolve({ status: 'succeeded' }));
  }
  return quickSteps;
}

/** Has one activity elaborate a new point, and returns the steps that it ran and handed back. */
async function elaborate(quick: readonly StepName[], isAlone = true) {
  const { db } = database;
  const file = parseSweep(sweepOfSizes([2]));
  const run = runOf(await createSweep(db, { file, space: expandSweep(file, families) }));
  const services = {
    db,
    locks,
    keyOf: await createKeyMaker(scripted.steps),
    quickSteps: await paceWithQuick(run.sweepId, quick),
    workFolder: scratchFolder(),
    identity: 'test',
    logger: testLogger,
  };
  const pointId = (await listPoints(db, run.sweepId))[0]!.id;
  const task = { run, pointId, step: 'elaborate', isAlone } as const;
  const ready = await runStep(services, task, new AbortController().signal);
  return {
    ran: scripted.calls.map(({ step }) => step).join(' '),
    left: ready.map(({ step }) => step).join(' '),
  };
}

it('goes on through quick steps, and hands back the first slow one', async () => {
  expect(await elaborate(['simulate', 'synthesize', 'analyze'])).toEqual({
    ran: 'elaborate simulate synthesize',
    left: 'activity',
  });
});

it('keeps no slow step waiting for a quick one', async () => {
  expect(await elaborate(['simulate'])).toEqual({ ran: 'elaborate', left: 'simulate synthesize' });
});

it('leaves the next steps alone while another activity has the point', async () => {
  expect((await elaborate(stepNames, false)).ran).toBe('elaborate');
});

it('hands back the rest after a failure', async () => {
  scripted.script = ({ step }) => {
    if (step === 'simulate') throw new StepFailure('tool', 'broken');
    return undefined;
  };
  expect(await elaborate(stepNames)).toEqual({ ran: 'elaborate simulate', left: 'synthesize' });
});

it('stops calling a step quick as soon as one run of it is overdue', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const quickSteps = await paceWithQuick('sweep', ['simulate']);
  void quickSteps.time('sweep', 'simulate', () => new Promise<never>(() => undefined));
  expect([
    quickSteps.isQuick('sweep', 'simulate'),
    quickSteps.isQuick('other', 'simulate'),
  ]).toEqual([true, false]);
  vi.advanceTimersByTime(300);
  expect(quickSteps.isQuick('sweep', 'simulate')).toBe(false);
});
