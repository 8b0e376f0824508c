import { isGate, type Instruction } from '../bit-sliced/program.ts';

/** The distinct values that each instruction reads, or nothing for one that is left out. */
export type Reads = readonly (readonly number[] | undefined)[];

/**
 * An order for the instructions that keeps fewer values alive, so that fewer are spilt: a gate runs
 * as soon as it is the last to read one of its operands. None passes a call or a guard.
 */
export function relievePressure(body: readonly Instruction[], reads: Reads): number[] {
  const readers = body.map((): number[] => []);
  reads.forEach((values, at) => values?.forEach((value) => readers[value]!.push(at)));
  const readersLeft = Int32Array.from(readers, ({ length }) => length);
  const isDone = new Uint8Array(body.length);
  const order: number[] = [];
  let barrier = -1;
  const isDue = (at: number) =>
    at < barrier &&
    !isDone[at] &&
    isGate(body[at]!) &&
    reads[at]!.every((value) => isDone[value]) &&
    reads[at]!.some((value) => readersLeft[value] === 1);

  for (let next = 0; next < body.length; next++) {
    if (isDone[next] || !reads[next]) continue;
    if (barrier <= next) {
      barrier = next + 1;
      while (barrier < body.length && !barriers.has(body[barrier]!.op)) barrier++;
    }
    for (const due = [next]; due.length > 0;) {
      const at = due.pop()!;
      if (isDone[at]) continue;
      isDone[at] = 1;
      order.push(at);
      const relieved = reads[at]!.filter((value) => --readersLeft[value]! === 1);
      for (const value of [...relieved, at]) due.push(...readers[value]!.filter(isDue).reverse());
    }
  }
  return order;
}

const barriers = new Set<Instruction['op']>(['call', 'if', 'end']);
