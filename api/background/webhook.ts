import { createHmac } from 'node:crypto';
import { claimNotifications, recordNotification } from '../../db/schedules/regressions.ts';
import type { RegressionRow } from '../../db/schema.ts';
import { messageOf } from '../../explore/point/failure.ts';
import { headline } from '../../explore/regression/verdict.ts';
import { regressionResource } from '../regression-resource.ts';
import type { ApiServices } from '../http/route.ts';

/** Only the operator sets it: no request can make the server call an address. */
export interface Webhook {
  url: string;
  /** Signs each body, as `X-Ridgeline-Signature: sha256=<HMAC in hex>`. */
  secret?: string;
}

/** With pauses that double from 15 s, the last comes after about two hours. */
const MOST_TRIES = 10;
const TIMEOUT_MS = 10_000;
const MOST_CHECKS_SENT = 50;

/** Posts each new verdict, at least once. */
export async function notifyOfVerdicts(
  { db, logger }: ApiServices,
  webhook: Webhook | undefined,
  signal: AbortSignal,
): Promise<void> {
  const notify = async (regression: RegressionRow) => {
    const { id, notifyTries } = regression;
    try {
      if (webhook) await post(webhook, regression, signal);
      await recordNotification(db, id, {
        notification: webhook ? 'delivered' : null,
        isSettled: true,
      });
    } catch (error) {
      // The cause may quote the address, which often is a secret, so only the log has it.
      logger.warn({ regression: id, cause: messageOf(error) }, 'the webhook failed');
      const isSettled = notifyTries >= MOST_TRIES;
      await recordNotification(db, id, {
        notification: isSettled ? 'failed' : 'retrying',
        isSettled,
      });
    }
  };
  await Promise.all((await claimNotifications(db)).map(notify));
}

async function post({ url, secret }: Webhook, regression: RegressionRow, signal: AbortSignal) {
  const resource = regressionResource(regression);
  const body = JSON.stringify({
    text: headline(resource),
    regression: resource,
    failures: regression.checks.filter(({ passed }) => !passed).slice(0, MOST_CHECKS_SENT),
  });
  const signature = secret && `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: {
      'Content-Type': 'application/json',
      ...(signature && { 'X-Ridgeline-Signature': signature }),
    },
    redirect: 'error',
    signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`it answered ${response.status}`);
}
