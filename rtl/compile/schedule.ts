import { gateOf, isInverted, type Bit } from '../gates/network.ts';
import type { Circuit, Task } from './circuit.ts';
import { past, type Address, type Call, type Code, type Instruction } from './program.ts';

/** Compilers slow down more than linearly on long functions, so code is cut into pieces. */
const longestPiece = 4000;

export interface Goal {
  readonly tasks: readonly Task[];
  /** The goals that are reached first, and whose work is not repeated. */
  readonly after: readonly number[];
}

/** A gate to compute, a bit to store or a routine to call. */
type Action = number | { readonly bit: Bit; readonly to: Address } | Call;

/** Code for each goal, with only the gates that it needs. */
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
    const codes = goalPieces.map((piece): Code => ({
      kind: 'code',
      parameters,
      body: emit(circuit, homes, piece),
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

  add(root: Task): void {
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
        if (operands.length > 0) stack.push([item], ...operands);
        else stack.push(...(leaves.get(item)?.needs ?? []));
      } else if (!this.#tasksDone.has(item)) {
        this.#tasksDone.add(item);
        if ('routine' in item) {
          const { args, needs } = item.prepare();
          stack.push([{ op: 'call', operands: [], routine: item.routine, args }], ...needs);
        } else {
          for (let at = item.bits.length - 1; at >= 0; at--) {
            stack.push([{ bit: item.bits[at]!, to: past(item.to, at) }], gateOf(item.bits[at]!));
          }
        }
      }
    }
  }
}

/** Addresses for the leaves, and for the gates that one piece computes and another uses. */
function findHomes(circuit: Circuit, pieces: readonly Action[][]): (Address | undefined)[] {
  const { gates } = circuit.network;
  const homes = gates.map((_, gate) => circuit.leaves.get(gate)?.address);
  const computedIn = new Int32Array(gates.length).fill(-1);
  pieces.forEach((actions, piece) => {
    const use = (gate: number) => {
      if (gate !== 0 && computedIn[gate] !== piece) homes[gate] ??= circuit.allocateFrame(1);
    };
    for (const action of actions) {
      if (typeof action === 'number') {
        gates[action]!.operands.forEach(use);
        computedIn[action] = piece;
      } else if ('bit' in action) {
        use(gateOf(action.bit));
      }
    }
  });
  return homes;
}

function emit(
  circuit: Circuit,
  homes: readonly (Address | undefined)[],
  actions: Action[],
): Instruction[] {
  const body: Instruction[] = [];
  const values = new Map<number, number>();
  const append = (instruction: Instruction) => body.push(instruction) - 1;
  function valueOf(gate: number): number {
    let value = values.get(gate);
    if (value === undefined) {
      const address = homes[gate];
      value = append(
        address ? { op: 'load', operands: [], address } : { op: 'zero', operands: [] },
      );
      values.set(gate, value);
    }
    return value;
  }

  for (const action of actions) {
    if (typeof action === 'number') {
      const { kind, operands } = circuit.network.gates[action]!;
      const value = append({
        op: kind as Exclude<typeof kind, 'leaf'>,
        operands: operands.map(valueOf),
      });
      values.set(action, value);
      const address = homes[action];
      if (address) append({ op: 'store', operands: [value], address });
    } else if ('bit' in action) {
      const plain = valueOf(gateOf(action.bit));
      const value = isInverted(action.bit) ? append({ op: 'not', operands: [plain] }) : plain;
      append({ op: 'store', operands: [value], address: action.to });
    } else {
      append(action);
      // A call clobbers every vector register: loading again beats saving and restoring.
      for (const gate of values.keys()) if (homes[gate]) values.delete(gate);
    }
  }
  return body;
}
