import { spawnSync } from 'node:child_process';

/**
 * Whether an outside checker can be run, for `describe.skipIf(!hasChecker('iverilog'))`. Users who
 * lack one are told what is skipped; CI sets RIDGELINE_REQUIRE_CHECKERS, so there it is an error.
 */
export function hasChecker(command: string): boolean {
  const found = spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
  return requireInCi(found, `${command} is not installed`);
}

/** The same rule for a prerequisite that is not a command. */
export function requireInCi(present: boolean, whatIsMissing: string): boolean {
  if (present) return true;
  if (process.env.RIDGELINE_REQUIRE_CHECKERS) throw new Error(`${whatIsMissing}, and CI needs it`);
  process.stderr.write(`${whatIsMissing}: skipping the tests that need it\n`);
  return false;
}
