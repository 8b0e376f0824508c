import { DrizzleQueryError } from 'drizzle-orm';

interface Outage {
  /** A full disk needs a person; the rest may pass. */
  diskFull: boolean;
  message: string;
}

const DISK_FULL = new Set(['53100', 'ENOSPC', 'EDQUOT']);
/** A standby after a failover, or a host's answer to a full disk. */
const READ_ONLY = '25006';

/**
 * Lost connections by the names that Node and the driver give them, and the SQLSTATE classes of
 * connection (08), deadlock (40), resource (53), shutdown (57) and system (58) errors.
 */
const TRANSIENT =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|E\w+UNREACH|ENOTFOUND|EAI_AGAIN|CONNECT\w+|(08|40|53|57|58)\w{3})$/;

/** Tells trouble with the database or a disk from a fault in the caller's input or code. */
export function outageOf(error: unknown): Outage | undefined {
  if (!(error instanceof Error)) return undefined;
  // Drizzle's own message quotes the statement with all its parameters.
  if (error instanceof DrizzleQueryError) return outageOf(error.cause);
  const code = 'code' in error ? String(error.code) : '';
  if (DISK_FULL.has(code)) {
    const disk = code === '53100' ? "The database's disk" : 'The disk';
    const advice = 'Free some space, for example with `ridgeline gc`.';
    return { diskFull: true, message: `${disk} is full (${error.message}). ${advice}` };
  }
  if (code === READ_ONLY) {
    return { diskFull: false, message: `The database is read-only (${error.message})` };
  }
  if (TRANSIENT.test(code)) {
    return { diskFull: false, message: `The database is unavailable (${error.message || code})` };
  }
  return outageOf(error.cause);
}
