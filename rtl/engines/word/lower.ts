import { flatten } from '../../ir/hierarchy.ts';
import type { Module, Node, NodeId } from '../../ir/module.ts';
import { Bus, limbCount } from './bus.ts';
import { Operators } from './operators.ts';
import { limbBits, type Term, type Terms } from './terms.ts';

/** A value's place in the engine's memory, which is counted in 64-bit slots. */
export interface Field {
  slot: number;
  width: number;
}

export interface Preset extends Field {
  value: bigint;
}

export interface Guard {
  condition: Term;
  expected: boolean;
}

export interface Store {
  slot: number;
  value: Term;
  /** It happens only if all of these hold. */
  when: readonly Guard[];
  /** Present in a write to a memory, which goes to `slot + index`. */
  index?: Term;
}

/**
 * A design as expressions over slots. Its state comes first, and its next state right after. The two
 * are equal between edges, so a register that holds its value needs no store.
 */
export interface Lowered {
  inputs: Field[];
  outputs: Field[];
  stateSlots: number;
  slots: number;
  resetValues: Preset[];
  romWords: Preset[];
  /** What computes the outputs, and what computes the next state and writes the memories. */
  settle: Store[];
  edge: Store[];
}

/** Beyond this depth, conditions are computed as values and not branched on. */
export const deepestNesting = 8;

/** A condition as guards in sequence, so that stores with a common factor share its branch. */
function guardsFor(terms: Terms, condition: Term, expected: boolean, room: number): Guard[] {
  const opposite = terms.complemented(condition);
  if (opposite) return guardsFor(terms, opposite, !expected, room);
  const isProduct = condition.kind === (expected ? 'and' : 'or');
  if (room <= 1 || !isProduct || condition.args.some(({ bits }) => bits > 1)) {
    return [{ condition, expected }];
  }
  const first = guardsFor(terms, condition.args[0]!, expected, room - 1);
  return [...first, ...guardsFor(terms, condition.args[1]!, expected, room - first.length)];
}

/** The store of a register's next value, but for the cycles in which that is `held`. */
function update(terms: Terms, slot: number, next: Term, held: Term): Store {
  const when: Guard[] = [];
  let value = next;
  while (value.kind === 'select' && value.args.includes(held, 1) && when.length < deepestNesting) {
    const [condition, ifTrue, ifFalse] = value.args as [Term, Term, Term];
    when.push(...guardsFor(terms, condition, ifFalse === held, deepestNesting - when.length));
    value = ifFalse === held ? ifTrue : ifFalse;
  }
  return { slot, value, when };
}

export function lower(top: Module, terms: Terms): Lowered {
  const module = flatten(top);
  const operators = new Operators(terms);
  let slots = 0;
  function allocate({ width }: { width: number }, words = 1): Field {
    const field = { slot: slots, width };
    slots += limbCount(width) * words;
    return field;
  }

  const registers = module.registers.map((register) => allocate(register));
  const latches = module.memories.map((memory) =>
    memory.reads.map(({ enable }) => (enable === undefined ? undefined : allocate(memory))),
  );
  const stateSlots = slots;
  slots += stateSlots;
  const inputs = module.inputs.map((port) => allocate(port));
  const outputs = module.outputs.map((port) => allocate(port));
  // Every address has a word, so that a read past the depth finds 0 without a check.
  const memories = module.memories.map((memory) =>
    allocate(memory, Math.max(2, 2 ** Math.ceil(Math.log2(memory.depth)))),
  );

  const values: Bus[] = [];
  const word = (node: NodeId) => values[node]!.limb(0);
  const load = ({ slot, width }: Field, index?: Term) =>
    Bus.of(terms, width, (at) =>
      terms.load(slot + at, Math.min(limbBits, width - at * limbBits), index),
    );
  const indexOf = ({ width }: Field, address: NodeId) =>
    terms.apply('mul', word(address), limbCount(width));
  const read = (memory: Field, address: NodeId) => load(memory, indexOf(memory, address));
  const store = (slot: number, { limbs }: Bus) =>
    limbs.map((value, at): Store => ({ slot: slot + at, value, when: [] }));
  const updates = (state: Field, { limbs }: Bus) =>
    limbs.map((next, at) =>
      update(terms, stateSlots + state.slot + at, next, load(state).limb(at)),
    );

  function valueOf(node: Node): Bus {
    switch (node.op) {
      case 'constant':
        return operators.constant(node.value, node.width);
      case 'input':
        return load(inputs[node.port]!);
      case 'register':
        return load(registers[node.register]!);
      case 'read': {
        const latch = latches[node.memory]![node.port];
        return latch ? load(latch) : read(memories[node.memory]!, node.args[0]!);
      }
      case 'slice':
        return values[node.args[0]!]!.slice(node.low, node.width);
      case 'instance':
        throw new Error('A flat module has no instances');
      default:
        return operators.apply(
          node.op,
          node.width,
          node.args.map((arg) => values[arg]!),
        );
    }
  }
  for (const node of module.nodes) values.push(valueOf(node));

  const nextRegisters = module.registers.flatMap(({ next }, at) =>
    updates(registers[at]!, values[next]!),
  );
  const nextLatches = module.memories.flatMap(({ reads }, at) =>
    reads.flatMap(({ address, enable }, port) => {
      const latch = latches[at]![port];
      if (!latch) return [];
      const next = operators.mux(word(enable!), read(memories[at]!, address), load(latch));
      return updates(latch, next);
    }),
  );
  const writes = module.memories.flatMap((memory, at) =>
    memory.writes.flatMap(({ address, data, enable }) => {
      const inRange = terms.apply('lt_u', word(address), memory.depth);
      const isWritten = terms.apply('and', word(enable), inRange);
      const when = guardsFor(terms, isWritten, true, deepestNesting);
      const index = indexOf(memories[at]!, address);
      return store(memories[at]!.slot, values[data]!).map((limb) => ({ ...limb, when, index }));
    }),
  );

  return {
    inputs,
    outputs,
    stateSlots,
    slots,
    resetValues: module.registers.flatMap(({ reset: value, width }, at) =>
      value === undefined
        ? []
        : [0, stateSlots].map((bank) => ({ slot: bank + registers[at]!.slot, width, value })),
    ),
    romWords: module.memories.flatMap(({ contents = [], width }, at) =>
      contents.map((value, address) => ({
        slot: memories[at]!.slot + address * limbCount(width),
        width,
        value,
      })),
    ),
    settle: module.outputs.flatMap(({ node }, at) => store(outputs[at]!.slot, values[node]!)),
    edge: [...nextRegisters, ...nextLatches, ...writes],
  };
}
