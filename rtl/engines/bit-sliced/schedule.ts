import { gateOf, type Bit } from '../../gates/network.ts';
import type { Circuit, Task, Update } from './circuit.ts';
import { emit, gatesRead, type Action } from './emit.ts';
import { past, type Address, type Call, type Code } from './program.ts';

/** Compilers slow down more than linearly on long functions, so code is cut into pieces. */
const longestPiece = 4000;

export interface Goal {
  readonly tasks: readonly Task[];
  /** The goals that are reached first, and whose work is not repeated. */
  readonly after: readonly number[];
}

/** Code for each goal, with only the gates that it needs. Only the last may update state. */
export function schedule(circuit: Circuit, parameters: number, goals: readonly Goal[]): Code[] {
  const orders: Order[] = [];
  for (const { tasks, after } of goals) {
    const order = new Order(
      circuit,
      after.map((goal) => orders[goal]!),
    );
    for (const task of tasks) order.add(task);
    orders.push(order);
  }
  const pieces = orders.map(({ actions }) =>
    Array.from({ length: Math.ceil(actions.length / longestPiece) }, (_, piece) =>
      actions.slice(piece * longestPiece, (piece + 1) * longestPiece),
    ),
  );
  const homes = findHomes(circuit, pieces.flat());
  const args = Array.from({ length: parameters }, (_, base) => ({ base, offset: 0 }));
  return pieces.map((goalPieces) => {
    const codes = emit(circuit, homes, goalPieces).map((body): Code => ({
      kind: 'code',
      parameters,
      body,
    }));
    if (codes.length === 1) return codes[0]!;
    const body = codes.map((routine): Call => ({ op: 'call', operands: [], routine, args }));
    return { kind: 'code', parameters, body };
  });
}

/** Orders actions depth first, which keeps each value near its uses. */
class Order {
  readonly actions: Action[] = [];
  readonly #gatesDone: Uint8Array;
  readonly #tasksDone: Set<Task>;

  constructor(
    private readonly circuit: Circuit,
    earlier: readonly Order[],
  ) {
    this.#gatesDone = new Uint8Array(circuit.network.gates.length);
    for (const order of earlier)
      order.#gatesDone.forEach((done, gate) => (this.#gatesDone[gate]! |= done));
    this.#tasksDone = new Set(earlier.flatMap((order) => [...order.#tasksDone]));
  }

  add(root: number | Task, guard?: Bit): void {
    const { network, leaves } = this.circuit;
    // Chains can be deeper than the call stack. An action waits in an array for what is above it.
    const stack: (number | Task | [Action])[] = [root];
    for (let item = stack.pop(); item !== undefined; item = stack.pop()) {
      if (Array.isArray(item)) {
        this.actions.push(item[0]);
      } else if (typeof item === 'number') {
        if (this.#gatesDone[item]) continue;
        this.#gatesDone[item] = 1;
        const { operands } = network.gates[item]!;
        if (operands.length > 0) stack.push([{ gate: item, guard }], ...operands);
        else stack.push(...(leaves.get(item)?.needs ?? []));
      } else if (!this.#tasksDone.has(item)) {
        this.#tasksDone.add(item);
        if ('routine' in item) {
          const { args, needs } = item.prepare();
          const call: Call = { op: 'call', operands: [], routine: item.routine, args };
          stack.push([{ call }], ...needs);
        } else if ('state' in item) {
          this.#update(item);
        } else {
          for (let at = item.bits.length - 1; at >= 0; at--) {
            stack.push([{ bit: item.bits[at]!, to: past(item.to, at) }], gateOf(item.bits[at]!));
          }
        }
      }
    }
  }

  #update({ state, next, guard, shared = [] }: Update): void {
    for (const gate of shared) this.add(gate);
    if (guard !== undefined) this.add(gateOf(guard));
    next.forEach((bit, at) => {
      if (bit === state[at]) return;
      const overwrites = gateOf(state[at]!);
      this.add(gateOf(bit), guard);
      this.actions.push({
        bit,
        to: this.circuit.leaves.get(overwrites)!.address,
        overwrites,
        guard,
      });
    });
  }
}

/** Addresses for the leaves, and for the gates that one piece computes and another uses. */
function findHomes(circuit: Circuit, pieces: readonly Action[][]): (Address | undefined)[] {
  const { gates } = circuit.network;
  const homes = gates.map((_, gate) => circuit.leaves.get(gate)?.address);
  const computedIn = new Int32Array(gates.length).fill(-1);
  pieces.forEach((actions, piece) => {
    for (const action of actions) {
      for (const gate of gatesRead(circuit, action)) {
        if (gate !== 0 && computedIn[gate] !== piece) homes[gate] ??= circuit.allocate(1);
      }
      if ('gate' in action) computedIn[action.gate] = piece;
    }
  });
  return homes;
}
