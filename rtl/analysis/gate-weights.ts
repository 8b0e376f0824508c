import { checkRecord, show } from '../arguments.ts';
import { checkChoice } from '../build/checks.ts';
import { RtlError } from '../error.ts';
import type { GateKind } from '../gates/network.ts';

/** A cost for each kind of gate. Inverters are free: mapping folds most into their neighbours. */
export interface GateCosts {
  /** Also or, and either with an inverted input. */
  and: number;
  xor: number;
  mux: number;
}

export function gateName(kind: GateKind): keyof GateCosts {
  if (kind === 'select') return 'mux';
  return kind === 'xor' ? 'xor' : 'and';
}

/** The defaults with the user's figures in their place. */
export function withDefaults<Costs extends object>(
  defaults: Costs,
  given: Partial<Costs> = {},
): Costs {
  checkRecord(given, 'The costs', '{ and: 1, xor: 2 }');
  for (const [name, cost] of Object.entries(given)) {
    checkChoice(name, 'A kind of cost', Object.keys(defaults));
    if (typeof cost !== 'number' || !(cost >= 0 && cost < Infinity)) {
      throw new RtlError(`The cost of ${name} must be a number of at least 0, not ${show(cost)}`);
    }
  }
  return { ...defaults, ...given };
}
