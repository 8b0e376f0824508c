/** A place in the user's source. V8 formats `stack` only when it is read. */
export interface Site {
  readonly stack?: string;
}

/** Where `callee` was called from. */
export function callerOf(callee: (...args: never[]) => unknown): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(site, callee);
  Error.stackTraceLimit = limit;
  return site;
}

/** As `file.ts:12`. */
export function formatSite(site: Site): string {
  return /([^/\\( ]+:\d+):\d+\)?$/.exec(site.stack ?? '')?.[1] ?? 'an unknown line';
}
