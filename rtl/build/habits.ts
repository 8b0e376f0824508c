/** What other languages allow on wires, and JavaScript would pass over or report without advice. */
import { RtlError } from '../error.ts';
import { suggestionFor } from '../suggestions.ts';
import { formatSite, type Site } from './site.ts';

/** Without this, `a & b` would be the number 0, which is a legal operand. */
export function refuseOperator(subject: string, site: Site): never {
  throw new RtlError(
    `JavaScript's operators cannot take ${subject} (${formatSite(site)}). ` +
      'For & | ^ ~ use the methods and, or, xor, not; for + - * use add, sub, mul; ' +
      'for == != < <= > >= use eq, ne, lt, le, gt, ge; for << >> use shl, shr. ' +
      'To print it, use a template string',
  );
}

/** Makes it an error to read or set a property, where JavaScript would give undefined or add one. */
export function refuseProperty(prototype: object, key: string | number, message: string): void {
  const refuse = () => {
    throw new RtlError(message);
  };
  Object.defineProperty(prototype, key, { get: refuse, set: refuse });
}

const MOST_INDICES = 256;

/** `enable: control[0]` would otherwise be a register without an enable. */
export function refuseIndexing(prototype: object, message: string): void {
  for (let index = -1; index < MOST_INDICES; index++) refuseProperty(prototype, index, message);
}

const adviceByMethod: [RegExp, string][] = [
  [/^assign$/, 'only what m.wire and m.register return can be assigned'],
  [/^write$/, 'only what m.memory returns can be written'],
  [/^(msb|width|signed)$/, 'that is a property, so leave out the ()'],
  [/^(nand|nor|xnor)$/, 'use and, or or xor, and then not'],
  [
    /^(input|output)$/,
    "inputs are defineModule's second argument, and the body returns the outputs",
  ],
  [/^(mux|select|concat|pack|chop|divide)$/, "that is a function to import from 'ridgeline/rtl'"],
  [/^(map|forEach|reduce|reverse)$/, 'for the bits of a wire, call split() first'],
];

/** Adds the line and advice to a TypeError in a module's body that is likely a slip with `methods`. */
export function explained(error: unknown, methods: readonly string[]): unknown {
  if (!(error instanceof TypeError)) return error;
  const advice = adviceOn(error.message, methods);
  if (!advice) return error;
  const site = formatSite({ stack: /^ +at .*/m.exec(error.stack ?? '')?.[0] });
  return new RtlError(`${error.message} (${site})${advice}`, { cause: error });
}

function adviceOn(message: string, methods: readonly string[]): string {
  const [, missing] = /\.(\w+) is not a function/.exec(message) ?? [];
  if (missing) {
    const [, advice] = adviceByMethod.find(([names]) => names.test(missing)) ?? [];
    if (advice) return `: ${advice}`;
    if (methods.includes(missing))
      return ': only wires and the other parts of a module have methods; m.constant makes a wire of a number';
    return suggestionFor(missing, methods);
  }
  const [, read = ''] = /of undefined \(reading '(\w+)'\)/.exec(message) ?? [];
  if (methods.includes(read)) {
    return ': check the names of ports, and that the body takes (m, { …inputs })';
  }
  return message.includes(' is not iterable') ? ': for the bits of a wire, call split()' : '';
}
