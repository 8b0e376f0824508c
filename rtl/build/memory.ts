import { checkOptions, itemsOf, refuse, checkCount } from '../arguments.ts';
import { RtlError } from '../error.ts';
import { bitCount, type Literal } from '../ir/bits.ts';
import { addressWidth, deepestMemory, type Memory, type NodeId } from '../ir/module.ts';
import type { ReadPort, WritePort } from '../ir/module.ts';
import { checkInteger } from './checks.ts';
import type { Conditions } from './conditions.ts';
import type { Graph } from './graph.ts';
import { refuseIndexing } from './habits.ts';
import { own, sized, Wire, type Value } from './wire.ts';

export interface MemoryDraft extends Memory {
  readonly reads: ReadPort[];
  readonly writes: WritePort[];
}

interface Size {
  width: number;
  depth: number;
}

export function checkSize(name: string, size: unknown, call: string): Size {
  if (typeof size !== 'object') refuse(`The size of ${name}`, '{ width, depth }', size);
  checkOptions(size, ['width', 'depth'], call);
  const { width, depth } = size as Size;
  checkInteger(width, `The width of ${name}`, 1);
  checkInteger(depth, `The depth of ${name}`, 1, deepestMemory);
  return { width, depth };
}

/** Reads both forms of `m.rom`. */
export function romWords(
  name: string,
  size: number | Size,
  source: ArrayLike<Literal> | ((address: number) => Literal),
): { width: number; words: Literal[] } {
  if (typeof source === 'function') {
    if (typeof size === 'number') {
      refuse(
        `The size of ${name}`,
        '{ width, depth }',
        size,
        'a function does not tell how many words there are',
      );
    }
    const { width, depth } = checkSize(name, size, 'm.rom');
    return { width, words: Array.from({ length: depth }, (_, address) => source(address)) };
  }
  if (typeof size !== 'number') {
    refuse(
      `The width of ${name}`,
      'a number',
      size,
      '{ width, depth } goes with a function of the address',
    );
  }
  checkInteger(size, `The width of ${name}`, 1);
  if (typeof source === 'string') refuse(`The words of ${name}`, 'a list', source);
  return { width: size, words: itemsOf(source, `The words of ${name}`) };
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

  static {
    Object.defineProperty(this.prototype, Symbol.toStringTag, { value: 'Memory' });
    refuseIndexing(
      this.prototype,
      'A memory cannot be indexed: use read(address) or write(address, data)',
    );
  }

  /** The word at `address`, in the same cycle. */
  read(address: Value): Wire {
    checkCount(arguments.length, 1, 'read', 'only readSync has an enable');
    const port = { address: this.address(address) };
    return this.#addRead(port, [port.address]);
  }

  /** The word at `address` a cycle later, as it was before that edge's writes. */
  readSync(address: Value, enable: Value = 1): Wire {
    checkCount(arguments.length, 2, 'readSync');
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
    checkCount(arguments.length, 3, 'write');
    this.graph.checkOpen();
    const { name, width, writes } = this.memory;
    writes.push({
      address: this.address(address),
      data: sized(this.graph, data, width, `A word of ${name}`).node,
      enable: this.conditions.guarded(this.enable(enable)).node,
    });
  }
}
