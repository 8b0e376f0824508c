import { refuse, refuseName } from '../arguments.ts';
import type { NamedNode } from '../ir/signals.ts';

export interface TracedSignal {
  readonly name: string;
  readonly kind: NamedNode['kind'];
  readonly width: number;
  readonly signed: boolean;
  /** Its bits in each cycle, just before the clock edge. */
  readonly values: readonly bigint[];
}

/** A value that was put into a register, or into a memory if it has an address, before a cycle. */
export interface Load {
  readonly cycle: number;
  readonly name: string;
  readonly address?: number;
  readonly value: bigint;
}

/** What a testbench did and saw. */
export interface Trace {
  readonly moduleName: string;
  readonly cycles: number;
  readonly signals: ReadonlyMap<string, TracedSignal>;
  /** The cycles that ended in a reset. */
  readonly resets: ReadonlySet<number>;
  readonly loads: readonly Load[];
}

export function tracedSignal({ signals }: Trace, name: string): TracedSignal {
  return signals.get(name) ?? refuseName('The trace', 'signal', name, signals.keys());
}

export function checkTrace(trace: Trace, call: string): void {
  if (!('signals' in Object(trace)))
    refuse(`The trace of ${call}`, "a Testbench's field trace", trace);
}

/** The traced signals, after the reset if there was one. */
export function signalsWithReset({ signals, resets, cycles }: Trace): TracedSignal[] {
  if (resets.size === 0) return [...signals.values()];
  const values = Array.from({ length: cycles }, (_, cycle) => BigInt(resets.has(cycle)));
  return [{ name: 'rst', kind: 'input', width: 1, signed: false, values }, ...signals.values()];
}
