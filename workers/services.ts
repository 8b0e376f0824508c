import type { Logger } from 'pino';
import type { Database } from '../db/database.ts';
import type { Locks } from '../db/locks.ts';
import type { Limits } from '../explore/point/step.ts';
import type { KeyMaker } from './planning/keys.ts';
import type { QuickSteps } from './execution/quick-steps.ts';

/** What a worker's activities are built from. */
export interface Services {
  db: Database;
  locks: Locks;
  keyOf: KeyMaker;
  quickSteps: QuickSteps;
  /** No step gets more than these. */
  caps?: Partial<Limits>;
  /** Steps get their folders in here. */
  workFolder: string;
  /** Names this worker in the attempts that it makes. */
  identity: string;
  logger: Logger;
}
