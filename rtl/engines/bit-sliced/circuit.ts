import type { Bits } from '../../gates/lower.ts';
import { gateOf, isInverted, Network, type Bit } from '../../gates/network.ts';
import { frameBase, past, type Address, type Constant, type Routine } from './program.ts';

/** Something to do besides computing gates. */
export type Task = Store | Invocation | Update;

interface Store {
  readonly bits: Bits;
  readonly to: Address;
}

export interface Invocation {
  readonly routine: Routine;
  /** Asked for once the whole module is lowered: it may name bits that are made later. */
  readonly prepare: () => { args: readonly Address[]; needs: readonly Task[] };
}

/** Overwrites the leaves `state` with `next`. */
export interface Update {
  readonly state: Bits;
  readonly next: Bits;
  /** Where this is 0 in all lanes, `next` is known to equal `state`. */
  readonly guard?: Bit;
  /** The gates that others need too, and that are computed whatever the guard says. */
  readonly shared?: readonly number[];
}

/** Where a word lies, once `needs` are done. */
export interface Placed {
  readonly address: Address;
  readonly needs: readonly Task[];
  /** For state: the turn, during the edge, at which it is overwritten. */
  readonly turn?: number;
}

/** The module's own registers come first, and then each unit's. */
export const ownTurn = 0;

/** The gates of one module, and where in memory their leaves lie. */
export class Circuit {
  readonly network = new Network();
  readonly leaves = new Map<number, Placed>();
  readonly resetValues: Constant[] = [];
  frameSize = 0;
  readonly #buffers = new Map<string, Placed & { bits: Bits }>();

  allocate(vectors: number): Address {
    this.frameSize += vectors;
    return { base: frameBase, offset: this.frameSize - vectors };
  }

  /** The bits of a word in memory. */
  load({ address, ...rest }: Placed, width: number): Bits {
    return Array.from({ length: width }, (_, at) => {
      const bit = this.network.leaf();
      this.leaves.set(gateOf(bit), { ...rest, address: past(address, at) });
      return bit;
    });
  }

  /** The bits of a new register. */
  register(width: number, reset?: bigint): Bits {
    const address = this.allocate(width);
    if (reset !== undefined) this.resetValues.push({ offset: address.offset, width, value: reset });
    return this.load({ address, needs: [], turn: ownTurn }, width);
  }

  /** Where `bits` lie in a row if they are still intact at `turn`, or else a buffer for them. */
  place(bits: Bits, turn = -1): Placed {
    const found = this.#inPlace(bits);
    if (found && (found.turn ?? Infinity) > turn) return found;
    const key = bits.join();
    if (!this.#buffers.has(key)) {
      const to = this.allocate(bits.length);
      this.#buffers.set(key, { bits, address: to, needs: [{ bits, to }] });
    }
    return this.#buffers.get(key)!;
  }

  /** All that has been placed in buffers. */
  bufferedBits(): Bits {
    return [...this.#buffers.values()].flatMap(({ bits }) => bits);
  }

  /** The tasks that provide the leaves under `bits`. */
  needsOf(bits: Bits): Task[] {
    const { gates } = this.network;
    const isUnder = new Uint8Array(gates.length);
    for (const bit of bits) isUnder[gateOf(bit)] = 1;
    const needs = new Set<Task>();
    for (let gate = gates.length - 1; gate > 0; gate--) {
      if (!isUnder[gate]) continue;
      const { operands } = gates[gate]!;
      for (const operand of operands) isUnder[operand] = 1;
      if (operands.length === 0) for (const task of this.leaves.get(gate)!.needs) needs.add(task);
    }
    return [...needs];
  }

  #inPlace(bits: Bits): Placed | undefined {
    const leaves = bits.map((bit) => (isInverted(bit) ? undefined : this.leaves.get(gateOf(bit))));
    if (!leaves[0]) return undefined;
    const { address, turn } = leaves[0];
    const inRow = leaves.every(
      (it, at) =>
        it?.address.base === address.base &&
        it.address.offset === address.offset + at &&
        it.turn === turn,
    );
    if (!inRow) return undefined;
    return { address, turn, needs: [...new Set(leaves.flatMap((leaf) => leaf!.needs))] };
  }
}
