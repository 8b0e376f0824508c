import { RtlError } from '../error.ts';
import { bitCount } from '../ir/bits.ts';
import { addressWidth, type Memory, type NodeId } from '../ir/module.ts';
import type { ReadPort, WritePort } from '../ir/module.ts';
import type { Conditions } from './conditions.ts';
import type { Graph } from './graph.ts';
import { own, sized, Wire, type Value } from './wire.ts';

export interface MemoryDraft extends Memory {
  readonly reads: ReadPort[];
  readonly writes: WritePort[];
}

/** A memory that can be read. Each call adds a port. */
export class Rom {
  readonly addressWidth: number;

  constructor(
    protected readonly graph: Graph,
    protected readonly memory: MemoryDraft,
    private readonly index: number,
  ) {
    this.addressWidth = addressWidth(memory.depth);
  }

  /** The word at `address`, in the same cycle. */
  read(address: Value): Wire {
    const port = { address: this.address(address) };
    return this.#addRead(port, [port.address]);
  }

  /** The word at `address` a cycle later, as it was before that edge's writes. */
  readSync(address: Value, enable: Value = 1): Wire {
    return this.#addRead({ address: this.address(address), enable: this.enable(enable).node }, []);
  }

  protected address(address: Value): NodeId {
    const what = `An address of ${this.memory.name} (${this.memory.depth} words)`;
    if (!(address instanceof Wire)) return sized(this.graph, address, this.addressWidth, what).node;
    if (address.width > this.addressWidth) {
      throw new RtlError(
        `${what} has at most ${bitCount(this.addressWidth)}, not ${address.width}`,
      );
    }
    return own(this.graph, address).asUnsigned().extend(this.addressWidth).node;
  }

  protected enable(enable: Value): Wire {
    return sized(this.graph, enable, 1, `An enable of ${this.memory.name}`);
  }

  #addRead(read: ReadPort, args: NodeId[]): Wire {
    const { width, reads } = this.memory;
    const node = this.graph.add({
      op: 'read',
      memory: this.index,
      port: reads.length,
      width,
      args,
    });
    reads.push(read);
    return new Wire(this.graph, node);
  }
}

export class Ram extends Rom {
  constructor(
    graph: Graph,
    memory: MemoryDraft,
    index: number,
    private readonly conditions: Conditions,
  ) {
    super(graph, memory, index);
  }

  /** Writes at the clock edge, if `enable` and the enclosing conditions hold. */
  write(address: Value, data: Value, enable: Value = 1): void {
    this.graph.checkOpen();
    const { name, width, writes } = this.memory;
    writes.push({
      address: this.address(address),
      data: sized(this.graph, data, width, `A word of ${name}`).node,
      enable: this.conditions.guarded(this.enable(enable)).node,
    });
  }
}
