import type { Recording } from './recording.ts';

export const failureKinds = [
  'invalid',
  'tool',
  'timeout',
  'out_of_memory',
  'mismatch',
  'infrastructure',
] as const;
export type FailureKind = (typeof failureKinds)[number];

/** Why a step has no result. Only `infrastructure` is retried without being asked. */
export interface Failure {
  kind: FailureKind;
  message: string;
  logTail?: string;
  signal?: string;
  recording?: Recording;
}

/** Thrown to fail a step with a known cause. */
export class StepFailure extends Error {
  override readonly name = 'StepFailure';
  readonly failure: Failure;

  constructor(kind: FailureKind, message: string, detail?: Pick<Failure, 'logTail' | 'signal'>) {
    super(message);
    this.failure = { kind, message, ...detail };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
