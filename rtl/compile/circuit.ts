import type { Bits } from '../gates/lower.ts';
import { gateOf, isInverted, Network } from '../gates/network.ts';
import { frameBase, past, type Address, type Routine } from './program.ts';

/** Something to do besides computing gates. */
export type Task = Store | Invocation;

export interface Store {
  readonly bits: Bits;
  readonly to: Address;
}

export interface Invocation {
  readonly routine: Routine;
  /** Asked for once the whole module is lowered: it may name bits that are made later. */
  readonly prepare: () => { args: readonly Address[]; needs: readonly Task[] };
}

/** Where a word lies, once `needs` are done. */
export interface Placed {
  readonly address: Address;
  readonly needs: readonly Task[];
}

/** The gates of one module, and where in memory their leaves lie. */
export class Circuit {
  readonly network = new Network();
  readonly leaves = new Map<number, Placed>();
  frameSize = 0;
  stateSize = 0;
  readonly #buffers = new Map<string, Placed>();

  allocateFrame(vectors: number): Address {
    this.frameSize += vectors;
    return { base: frameBase, offset: this.frameSize - vectors };
  }

  allocateState(vectors: number): number {
    this.stateSize += vectors;
    return this.stateSize - vectors;
  }

  /** The bits of a word in memory. */
  load(address: Address, width: number, needs: readonly Task[] = []): Bits {
    return Array.from({ length: width }, (_, at) => {
      const bit = this.network.leaf();
      this.leaves.set(gateOf(bit), { address: past(address, at), needs });
      return bit;
    });
  }

  /** A place that holds `bits` in a row: where they lie already, or else a buffer. */
  place(bits: Bits): Placed {
    const key = bits.join();
    let placed = this.#buffers.get(key) ?? this.#inPlace(bits);
    if (!placed) {
      const address = this.allocateFrame(bits.length);
      placed = { address, needs: [{ bits, to: address }] };
    }
    this.#buffers.set(key, placed);
    return placed;
  }

  #inPlace(bits: Bits): Placed | undefined {
    const leaves = bits.map((bit) => (isInverted(bit) ? undefined : this.leaves.get(gateOf(bit))));
    if (!leaves[0]) return undefined;
    const { base, offset } = leaves[0].address;
    const inRow = leaves.every(
      (it, at) => it?.address.base === base && it.address.offset === offset + at,
    );
    if (!inRow) return undefined;
    return {
      address: { base, offset },
      needs: [...new Set(leaves.flatMap((leaf) => leaf!.needs))],
    };
  }
}
