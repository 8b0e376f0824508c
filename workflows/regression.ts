import { WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import {
  isCancellation,
  ParentClosePolicy,
  proxyActivities,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import type { ControlActivities } from '../workers/temporal/activities.ts';
import { control, controlOptions } from './activities.ts';
import { sweepWorkflowOptions } from './contract.ts';
import { sweep } from './sweep.ts';

/** One run of a schedule: recomputes its sweep, and judges that against the baseline. */
export async function regression(scheduleId: string): Promise<void> {
  const begun = await control.beginRegression(scheduleId, workflowInfo().workflowId);
  if (!begun) return;
  const { id, run, timeoutS } = begun;

  // The API starts the workflow of any sweep that lacks one, and may have been quicker.
  await startChild(sweep, {
    ...sweepWorkflowOptions(run),
    workflowIdReusePolicy: 'REJECT_DUPLICATE',
    parentClosePolicy: ParentClosePolicy.ABANDON,
  }).catch((error: unknown) => {
    if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
  });

  // So this waits on the database and not on the child. An activity's retries add no history.
  const patiently = proxyActivities<ControlActivities>({
    ...controlOptions,
    scheduleToCloseTimeout: timeoutS * 1000,
    retry: { initialInterval: '500ms', backoffCoefficient: 1.2, maximumInterval: '15s' },
  });
  try {
    await patiently.concludeRegression(id);
  } catch (error) {
    if (isCancellation(error)) throw error;
    await control.concludeRegression(id, `The run was stopped at its limit of ${timeoutS} s.`);
  }
}
