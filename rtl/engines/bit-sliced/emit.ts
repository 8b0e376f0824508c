import { gateOf, isInverted, type Bit } from '../../gates/network.ts';
import type { Circuit } from './circuit.ts';
import type { Address, Call, Instruction } from './program.ts';

/**
 * A gate to compute, a bit to store or a routine to call, unless `guard` is 0 in all lanes. A store
 * into state names the leaf that it `overwrites`.
 */
export type Action = { readonly guard?: Bit; readonly overwrites?: number } & (
  { readonly gate: number } | { readonly bit: Bit; readonly to: Address } | { readonly call: Call }
);

export function gatesRead({ network }: Circuit, action: Action): readonly number[] {
  if ('call' in action) return [];
  const read = 'gate' in action ? network.gates[action.gate]!.operands : [gateOf(action.bit)];
  return action.guard === undefined ? read : [...read, gateOf(action.guard)];
}

/**
 * Instructions for pieces that run one after another. State is overwritten in place, so an old value
 * that is still to be read is loaded first, and moved to a new home if a later piece reads it.
 */
export function emit(
  circuit: Circuit,
  homes: (Address | undefined)[],
  pieces: readonly Action[][],
): Instruction[][] {
  const lastRead = new Int32Array(circuit.network.gates.length).fill(-1);
  pieces.flat().forEach((action, at) => {
    for (const gate of gatesRead(circuit, action)) lastRead[gate] = at;
  });

  let end = 0;
  return pieces.map((actions) => {
    const start = end;
    end += actions.length;
    const piece = new Piece(circuit, homes);
    const isReadAfter = (leaf: number, at: number) => lastRead[leaf]! > start + at;
    for (let first = 0, last = 0; first < actions.length; first = ++last) {
      const { guard, overwrites } = actions[first]!;
      if (guard === undefined && overwrites === undefined) {
        piece.perform(actions[first]!);
        continue;
      }
      while (guard !== undefined && actions[last + 1]?.guard === guard) last++;
      const block = actions.slice(first, last + 1);
      // What is read after a block must be at hand whether or not the block runs.
      for (const { overwrites: leaf } of block) {
        if (leaf === undefined || !isReadAfter(leaf, last)) continue;
        piece.valueOf(leaf);
        if (lastRead[leaf]! >= end) piece.store(2 * leaf, (homes[leaf] = circuit.allocate(1)));
      }
      piece.unlessZero(guard, () =>
        block.forEach((action, at) => {
          const leaf = action.overwrites;
          if (leaf !== undefined && isReadAfter(leaf, first + at)) piece.valueOf(leaf);
          piece.perform(action);
        }),
      );
    }
    return piece.body;
  });
}

class Piece {
  readonly body: Instruction[] = [];
  /** The instruction that holds each gate's value. */
  readonly #values = new Map<number, number>();
  /** The gates whose values were made since a block began. */
  #recent: number[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly homes: readonly (Address | undefined)[],
  ) {}

  perform(action: Action): void {
    if ('gate' in action) {
      const { kind, operands } = this.circuit.network.gates[action.gate]!;
      this.#define(action.gate, {
        op: kind as Exclude<typeof kind, 'leaf'>,
        operands: operands.map((operand) => this.valueOf(operand)),
      });
      const home = this.homes[action.gate];
      if (home) this.store(2 * action.gate, home);
    } else if ('bit' in action) {
      this.store(action.bit, action.to);
    } else {
      this.body.push(action.call);
      // A call clobbers every vector register: loading again beats saving and restoring.
      for (const gate of this.#values.keys()) if (this.homes[gate]) this.#values.delete(gate);
    }
  }

  unlessZero(guard: Bit | undefined, block: () => void): void {
    if (guard === undefined) {
      block();
      return;
    }
    this.body.push({ op: 'if', operands: [this.#valueOfBit(guard)] });
    this.#recent = [];
    block();
    for (const gate of this.#recent) this.#values.delete(gate);
    this.body.push({ op: 'end', operands: [] });
  }

  store(bit: Bit, address: Address): void {
    this.body.push({ op: 'store', operands: [this.#valueOfBit(bit)], address });
  }

  valueOf(gate: number): number {
    const address = this.homes[gate];
    return (
      this.#values.get(gate) ??
      this.#define(
        gate,
        address ? { op: 'load', operands: [], address } : { op: 'zero', operands: [] },
      )
    );
  }

  #valueOfBit(bit: Bit): number {
    const plain = this.valueOf(gateOf(bit));
    return isInverted(bit) ? this.body.push({ op: 'not', operands: [plain] }) - 1 : plain;
  }

  #define(gate: number, instruction: Instruction): number {
    this.#values.set(gate, this.body.length);
    this.#recent.push(gate);
    return this.body.push(instruction) - 1;
  }
}
