// A worker that cannot write to Postgres cannot store why. Temporal keeps the reason with the
// activity that it retries, so that is where it is read.

import { type Client, ServiceError, WorkflowNotFoundError } from '@temporalio/client';
import { liveRuns } from '../../db/sweeps/sweeps.ts';
import { OUTAGE_FAILURE, sweepWorkflowId } from '../../workflows/contract.ts';
import type { ApiServices } from '../http/route.ts';

/** An activity that fails is tried again within ten seconds, so an older failure has passed. */
const RECENT_S = 20;
/** An outage meets all of a sweep's batches, so a few speak for them. */
const CHILDREN_ASKED = 2;

/** Brings `outages` up to date. */
export async function findOutages({ db, orchestrator, outages }: ApiServices): Promise<void> {
  const runs = await liveRuns(db);
  const found = new Map<string, string>();
  try {
    for (const run of runs) {
      const outage = await orchestrator.call((client) => outageIn(client, sweepWorkflowId(run)));
      if (outage) found.set(run.sweepId, outage);
    }
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    for (const { sweepId } of runs) found.set(sweepId, 'Temporal cannot be reached.');
  }
  outages.clear();
  for (const [sweepId, cause] of found) outages.set(sweepId, cause);
}

/** The outage that keeps a workflow, or its first children, from going on. */
async function outageIn(client: Client, workflowId: string): Promise<string | undefined> {
  const description = await client.workflow
    .getHandle(workflowId)
    .describe()
    .catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
  const { pendingActivities, pendingChildren } = description?.raw ?? {};
  for (const { lastFailure, lastAttemptCompleteTime: failedAt } of pendingActivities ?? []) {
    if (lastFailure?.applicationFailureInfo?.type !== OUTAGE_FAILURE) continue;
    const age = Date.now() / 1000 - Number(failedAt?.seconds);
    if (age < RECENT_S) return lastFailure.message ?? undefined;
  }
  for (const child of pendingChildren?.slice(0, CHILDREN_ASKED) ?? []) {
    const outage = child.workflowId && (await outageIn(client, child.workflowId));
    if (outage) return outage;
  }
  return undefined;
}
