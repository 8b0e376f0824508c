import { randomUUID } from 'node:crypto';
import {
  Client,
  Connection,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  type WorkflowStartOptions,
} from '@temporalio/client';
import type { ScheduleRow } from '../db/schema.ts';
import type { SweepRun } from '../explore/point/step.ts';
import type { SweepFile } from '../explore/sweep/sweep.ts';
import {
  CONTROL_QUEUE,
  regressionWorkflowOptions,
  sweepWorkflowId,
  sweepWorkflowOptions,
  type TemporalSettings,
} from '../workflows/contract.ts';
import type * as workflows from '../workflows/index.ts';

const CALL_DEADLINE_MS = 5000;
const PREVIEW_DEADLINE_MS = 20_000;

/** The API's side of Temporal. It connects on first use, so the API also runs while that is down. */
export class Orchestrator {
  readonly #connection: Connection;
  readonly #client: Client;

  constructor({ namespace, ...address }: TemporalSettings) {
    this.#connection = Connection.lazy({
      ...address,
      // By default gRPC waits up to two minutes between tries, long after the server is back.
      channelArgs: { 'grpc.max_reconnect_backoff_ms': 2000 },
    });
    this.#client = new Client({ connection: this.#connection, namespace });
  }

  /** Calls Temporal, and gives up soon enough for a waiting client. */
  call<Result>(use: (client: Client) => Promise<Result>, ms = CALL_DEADLINE_MS): Promise<Result> {
    return this.#client.withDeadline(Date.now() + ms, () => use(this.#client));
  }

  /** Starts a run's workflow, unless it has been started before. */
  start(run: SweepRun): Promise<void> {
    return this.#startOnce('sweep', sweepWorkflowOptions(run));
  }

  /** Likewise the workflow of a regression that was asked for out of turn. */
  startRegression(schedule: ScheduleRow, workflowId: string): Promise<void> {
    return this.#startOnce('regression', { ...regressionWorkflowOptions(schedule), workflowId });
  }

  cancel(run: SweepRun): Promise<unknown> {
    return this.call((client) => client.workflow.getHandle(sweepWorkflowId(run)).cancel());
  }

  /** Temporal's name for the state of a workflow, or undefined if it knows of none. */
  async statusOf(workflowId: string): Promise<string | undefined> {
    try {
      const handle = this.#client.workflow.getHandle(workflowId);
      return (await this.call(() => handle.describe())).status.name;
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return undefined;
      throw error;
    }
  }

  /** How many of a sweep's steps are cached, or null if no worker answers in time. */
  countCachedSteps(file: SweepFile): Promise<number | null> {
    return this.call(
      (client) =>
        client.workflow.execute<typeof workflows.preview>('preview', {
          args: [file],
          taskQueue: CONTROL_QUEUE,
          workflowId: `preview-${randomUUID()}`,
          workflowExecutionTimeout: PREVIEW_DEADLINE_MS,
        }),
      PREVIEW_DEADLINE_MS,
    ).catch(() => null);
  }

  async ping(): Promise<void> {
    const { namespace } = this.#client.options;
    await this.call((client) => client.workflowService.describeNamespace({ namespace }), 2000);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #startOnce(type: keyof typeof workflows, options: WorkflowStartOptions): Promise<void> {
    try {
      await this.call((client) =>
        client.workflow.start(type, { ...options, workflowIdReusePolicy: 'REJECT_DUPLICATE' }),
      );
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
  }
}
