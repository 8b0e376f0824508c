import { once } from 'node:events';
import { constants } from 'node:os';

export const exitCodes = { failed: 1, badInput: 2 } as const;

/** A command that cannot be carried out as it was given. It ends with exit code 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

class Interruption extends Error {
  override readonly name = 'Interruption';
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(`Stopped by ${signal}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

const controller = new AbortController();

/** Aborted by Ctrl-C, SIGTERM, a closed terminal, or a reader of our output that has left. */
export const interrupted = controller.signal;

export function interruptionExitCode(): number {
  return (interrupted.reason as Interruption).exitCode;
}

const interruption = once(interrupted, 'abort');

/** Resolves on interruption: what a server waits for. */
export async function untilInterrupted(): Promise<void> {
  await interruption;
}

/** Rejects on interruption, without waiting for work that cannot itself be stopped. */
export function unlessInterrupted<Result>(work: Promise<Result>): Promise<Result> {
  return Promise.race([
    work,
    untilInterrupted().then(() => Promise.reject(interrupted.reason as Error)),
  ]);
}

export function watchForInterruption(): void {
  let firstSignalAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      firstSignalAt ??= Date.now();
      controller.abort(new Interruption(signal));
      // A second Ctrl-C means "now". But npm passes on the first, which then arrives twice.
      if (Date.now() - firstSignalAt > 1000) process.exit(interruptionExitCode());
    });
  }
  process.stdout.on('error', () => controller.abort(new Interruption('SIGPIPE')));
  process.stderr.on('error', () => undefined);
}

/** Results go to stdout. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Progress and advice go to stderr. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export interface JsonOption {
  json?: boolean;
}

/** Prints a result as JSON if that was asked for, and otherwise as `describe` words it. */
export function printResult({ json }: JsonOption, result: unknown, describe: () => string): void {
  print(json ? JSON.stringify(result) : describe());
}
