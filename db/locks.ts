import { setTimeout as sleep } from 'node:timers/promises';
import postgres from 'postgres';
import { clientOptions } from './database.ts';

const RETRY_MS = 200;

/**
 * Named locks across all workers. They are advisory locks of one session, so the server frees them
 * when their process dies. If the session breaks they are lost, and work may be done twice.
 */
export class Locks {
  readonly #session: postgres.Sql;
  /** Advisory locks are re-entrant within a session, so this process keeps its own list too. */
  readonly #held = new Set<string>();

  constructor(databaseUrl: string) {
    this.#session = postgres(databaseUrl, {
      ...clientOptions,
      max: 1,
      max_lifetime: null,
    });
  }

  async holding<Result>(
    name: string,
    signal: AbortSignal,
    work: () => Promise<Result>,
  ): Promise<Result> {
    while (this.#held.has(name)) await sleep(RETRY_MS, undefined, { signal });
    this.#held.add(name);
    try {
      while (!(await this.#tryLock(name))) await sleep(RETRY_MS, undefined, { signal });
      // The session takes its statements in order, so a later lock need not wait for the reply.
      return await work().finally(() => void this.#unlock(name));
    } finally {
      this.#held.delete(name);
    }
  }

  close(): Promise<void> {
    return this.#session.end({ timeout: 5 });
  }

  async #tryLock(name: string): Promise<boolean> {
    // A machine that loses power closes no socket: with these the server notices within a minute.
    // Poolers refuse them at start-up, and the session may be a new one by now.
    const [row] = await this.#session<{ locked: boolean }[]>`
      select pg_try_advisory_lock(hashtextextended(${name}, 0)) as locked,
        set_config('tcp_keepalives_idle', '30', false),
        set_config('tcp_keepalives_interval', '10', false),
        set_config('tcp_keepalives_count', '3', false)`;
    return row?.locked ?? false;
  }

  /** It fails only with the session, whose end has freed the lock. */
  async #unlock(name: string): Promise<void> {
    await this.#session`select pg_advisory_unlock(hashtextextended(${name}, 0))`.catch(() => null);
  }
}
