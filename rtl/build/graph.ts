import { RtlError } from '../error.ts';
import type { Node, NodeId } from '../ir/module.ts';

/** The nodes of one module while it is being built. */
export class Graph {
  readonly nodes: Node[] = [];
  #open = true;

  constructor(readonly moduleName: string) {}

  add(node: Node): NodeId {
    this.checkOpen();
    return this.nodes.push(node) - 1;
  }

  checkOpen(): void {
    if (this.#open) return;
    throw new RtlError(`Module ${this.moduleName} is elaborated, so it can no longer be changed`);
  }

  close(): void {
    this.#open = false;
  }
}
