/** Lets registers skip their logic in the cycles in which no lane can change them. */
import { gateOf, not, one, type Bit } from '../../gates/network.ts';
import type { Circuit, Update } from './circuit.ts';

/** For fewer bits, the test costs as much as it saves. */
const narrowestGuarded = 8;
/** Watching a bit for changes costs about three gates. */
const leastGatesPerWatchedBit = 12;

/** Takes registers, each with its enable as its guard, and gives the updates to run, in order. */
export function planUpdates(circuit: Circuit, registers: readonly Update[]): Update[] {
  const groups = new Map<Bit | Update, Update[]>();
  // Pipelines are declared from their start, so this mostly overwrites only what is done with.
  for (const register of registers.toReversed()) {
    const key = register.guard ?? register;
    if (!groups.get(key)?.push(register)) groups.set(key, [register]);
  }
  const updates = [...groups.values()].map((group): Update => {
    const state = group.flatMap((it) => it.state);
    const guard = state.length >= narrowestGuarded ? group[0]!.guard : undefined;
    return { state, next: group.flatMap((it) => it.next), guard };
  });

  const held = new Set(
    registers.flatMap(({ guard, state }) => (guard === undefined ? [] : state.map(gateOf))),
  );
  return conesOf(circuit, updates).map(({ size, frontier }, at) => {
    const update = updates[at]!;
    const shared = [...frontier];
    if (update.guard !== undefined) return { ...update, shared };
    const mostlyRests = 2 * shared.filter((gate) => held.has(gate)).length > shared.length;
    const isWorthWatching = mostlyRests && size >= leastGatesPerWatchedBit * shared.length;
    return isWorthWatching ? onlyOnChange(circuit, update, shared) : update;
  });
}

/** For each update, how many gates only it needs, and the other gates and leaves that those read. */
function conesOf(circuit: Circuit, updates: readonly Update[]) {
  const { gates } = circuit.network;
  const [nobody, several] = [-1, -2];
  const owners = new Int32Array(gates.length).fill(nobody);
  const claim = (gate: number, owner: number) => {
    const isFree = owners[gate] === nobody || owners[gate] === owner;
    owners[gate] = isFree && gates[gate]!.operands.length > 0 ? owner : several;
  };
  for (const bit of circuit.bufferedBits()) claim(gateOf(bit), several);
  updates.forEach(({ next, guard }, owner) => {
    for (const bit of next) claim(gateOf(bit), owner);
    if (guard !== undefined) claim(gateOf(guard), several);
  });
  for (let gate = gates.length - 1; gate > 0; gate--) {
    if (owners[gate] !== nobody) for (const it of gates[gate]!.operands) claim(it, owners[gate]!);
  }

  const isShared = (gate: number) => gate > 0 && owners[gate] === several;
  const cones = updates.map(({ next }) => ({
    size: 0,
    frontier: new Set(next.map(gateOf).filter(isShared)),
  }));
  owners.forEach((owner, gate) => {
    if (owner < 0) return;
    const cone = cones[owner]!;
    cone.size++;
    for (const operand of gates[gate]!.operands) if (isShared(operand)) cone.frontier.add(operand);
  });
  return cones;
}

/** Remembers what the update was last computed from. While that stays, so does its result. */
function onlyOnChange(circuit: Circuit, { state, next }: Update, shared: number[]): Update {
  const { network } = circuit;
  const watched = shared.map((gate) => 2 * gate);
  const before = circuit.register(watched.length);
  const isCurrent = circuit.register(1, 0n)[0]!;
  const guard = watched.reduce(
    (changed, bit, at) => network.or(changed, network.xor(bit, before[at]!)),
    not(isCurrent),
  );
  return {
    state: [...before, isCurrent, ...state],
    next: [...watched, one, ...next],
    guard,
    shared,
  };
}
