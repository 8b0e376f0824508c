import { checkCount, checkFunction } from '../arguments.ts';
import { RtlError } from '../error.ts';
import type { NodeId } from '../ir/module.ts';
import type { Graph } from './graph.ts';
import { formatSite, type Site } from './site.ts';
import { checkWire, sized, type Wire } from './wire.ts';

/** The further branches of a `when`. The first one whose condition holds is taken. */
export interface Branches {
  elseWhen(condition: Wire, body: () => void): Branches;
  otherwise(body: () => void): void;
}

interface Assignment {
  target: NodeId;
  value: NodeId;
}

interface Choice {
  condition: Wire;
  ifTrue: Block;
  ifFalse: Block;
}

class Block {
  readonly statements: (Assignment | Choice)[] = [];
  /** The targets assigned here or in a block within. */
  readonly assigned = new Map<NodeId, Site>();

  constructor(
    readonly parent?: Block,
    readonly guard?: Wire,
  ) {}
}

/** A target's value, which is undefined unless every path assigns it. */
type Driver = NodeId | undefined;

/** Records assignments under their conditions, and turns them into muxes. */
export class Conditions {
  readonly #root = new Block();
  #current = this.#root;

  constructor(private readonly graph: Graph) {}

  when(condition: Wire, body: () => void, parent = this.#current): Branches {
    sized(this.graph, checkWire(condition, 'A condition'), 1, 'A condition');
    const ifTrue = new Block(parent, condition);
    const ifFalse = new Block(parent, condition.not());
    parent.statements.push({ condition, ifTrue, ifFalse });
    this.#within(ifTrue, body);
    let continued = false;
    const elseBlock = () => {
      if (continued) throw new RtlError('A branch takes one elseWhen or otherwise, not two');
      continued = true;
      return ifFalse;
    };
    return {
      elseWhen: (next, nextBody, ...surplus: unknown[]) => {
        checkCount(2 + surplus.length, 2, 'elseWhen', 'continue with .otherwise(…)');
        return this.when(next, nextBody, elseBlock());
      },
      otherwise: (lastBody) => this.#within(elseBlock(), lastBody),
    };
  }

  unconditionally(body: () => void): void {
    this.#within(this.#root, body);
  }

  /** `enable`, and the conditions around the running code. */
  guarded(enable: Wire): Wire {
    return enable.and(...this.#enclosing().flatMap((block) => block.guard ?? []));
  }

  assign(target: NodeId, name: string, value: NodeId, site: Site): void {
    this.graph.checkOpen();
    // A later assignment may override an earlier one sometimes, but not always.
    const earlier = this.#current.assigned.get(target);
    if (earlier) {
      throw new RtlError(
        `${name} in ${this.graph.moduleName} is driven twice: at ${formatSite(earlier)} and at ${formatSite(site)}`,
      );
    }
    this.#current.statements.push({ target, value });
    for (const block of this.#enclosing()) block.assigned.set(target, site);
  }

  /** The value of each assigned target, given what it has where no assignment applies. */
  resolve(unassigned: (target: NodeId) => Driver, block = this.#root): Map<NodeId, Driver> {
    const drivers = new Map<NodeId, Driver>();
    const soFar = (target: NodeId) =>
      drivers.has(target) ? drivers.get(target) : unassigned(target);
    for (const statement of block.statements) {
      if ('target' in statement) {
        drivers.set(statement.target, statement.value);
        continue;
      }
      const branches = [statement.ifTrue, statement.ifFalse].map((it) => this.resolve(soFar, it));
      for (const target of new Set(branches.flatMap((branch) => [...branch.keys()]))) {
        const [ifTrue, ifFalse] = branches.map((branch) =>
          branch.has(target) ? branch.get(target) : soFar(target),
        );
        drivers.set(target, this.#mux(statement.condition.node, ifTrue, ifFalse));
      }
    }
    return drivers;
  }

  #mux(condition: NodeId, ifTrue: Driver, ifFalse: Driver): Driver {
    if (ifTrue === undefined || ifFalse === undefined) return undefined;
    const { width } = this.graph.nodes[ifTrue]!;
    return this.graph.add({ op: 'mux', width, args: [condition, ifTrue, ifFalse] });
  }

  #enclosing(): Block[] {
    const blocks = [];
    for (let block: Block | undefined = this.#current; block; block = block.parent) {
      blocks.push(block);
    }
    return blocks;
  }

  #within(block: Block, body: () => unknown): void {
    checkFunction(body, 'The body of a branch', 'write () => { … }');
    const outer = this.#current;
    this.#current = block;
    try {
      // What follows an await would be assigned outside the condition.
      if (body() instanceof Promise) throw new RtlError('The body of a branch must not be async');
    } finally {
      this.#current = outer;
    }
  }
}
