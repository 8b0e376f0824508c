import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../explore/point/failure.ts';
import { outageOf } from '../../db/outage.ts';
import { findOutages } from './outages.ts';
import { reconcileRegressions, reconcileSchedules, reconcileSweeps } from './reconciler.ts';
import type { ApiServices } from '../http/route.ts';
import { notifyOfVerdicts, type Webhook } from './webhook.ts';

/** Does the API's periodic chores until aborted. Any number of API processes may do them at once. */
export async function keepHouse(
  services: ApiServices,
  webhook: Webhook | undefined,
  signal: AbortSignal,
): Promise<void> {
  async function every(seconds: number, chore: string, work: () => Promise<void>): Promise<void> {
    while (!signal.aborted) {
      await work().catch((error: unknown) => {
        const cause = outageOf(error)?.message ?? messageOf(error);
        services.logger.warn({ cause }, `could not ${chore}`);
      });
      await sleep(seconds * 1000, undefined, { signal }).catch(() => undefined);
    }
  }

  await Promise.all([
    every(3, 'reconcile sweeps', () => reconcileSweeps(services)),
    every(3, 'reconcile regressions', () => reconcileRegressions(services)),
    every(3, 'find what holds sweeps up', () => findOutages(services)),
    every(60, 'reconcile schedules', () => reconcileSchedules(services)),
    every(2, 'call the webhook', () => notifyOfVerdicts(services, webhook, signal)),
  ]);
}
