import type { Bit, YosysCell } from '../synthesis/yosys-design.ts';

type Goal = readonly [net: Bit, value: boolean];

/** The search gives up after this many steps, and the nets then count as able to be 1 together. */
const mostSteps = 2000;

/** For a module of single-bit gates: proves that two nets are never 1 together, whatever its state. */
export function exclusionProver(cells: YosysCell[]): (a: Bit, b: Bit) => boolean {
  const drivers = new Map(cells.map((cell) => [cell.connections.Y?.[0], cell]));

  /** The ways in which the net's gate can give the value. Any other net is free. */
  function waysTo([net, value]: Goal): Goal[][] {
    const gate = drivers.get(net);
    const pin = (name: string, level: boolean): Goal => [gate!.connections[name]![0]!, level];
    switch (gate?.type) {
      case '$_NOT_':
        return [[pin('A', !value)]];
      case '$_AND_':
      case '$_OR_': {
        const both = [pin('A', value), pin('B', value)];
        return value === (gate.type === '$_AND_') ? [both] : both.map((goal) => [goal]);
      }
      case '$_XOR_':
        return [true, false].map((level) => [pin('A', level), pin('B', level !== value)]);
      case '$_MUX_':
        return [true, false].map((level) => [pin('S', level), pin(level ? 'B' : 'A', value)]);
      default:
        return [[]];
    }
  }

  return (a, b) => {
    let steps = 0;
    function canHold(goals: Goal[], open: Goal[][][], known: Map<Bit, boolean>): boolean {
      for (const goal of goals) {
        const [net, value] = goal;
        if (known.get(net) === !value) return false;
        if (++steps > mostSteps) return true;
        if (known.has(net)) continue;
        known.set(net, value);
        const ways = waysTo(goal);
        if (ways.length > 1) open.push(ways);
        else goals.push(...ways[0]!);
      }
      // A choice with one way left goes first, so that a conflict shows before any guess.
      const possible = open.map((ways) =>
        ways.filter((way) => way.every(([net, value]) => known.get(net) !== !value)),
      );
      const [next, ...rest] = possible.sort((one, other) => one.length - other.length);
      return !next || next.some((way) => canHold([...way], [...rest], new Map(known)));
    }
    const constants = new Map<Bit, boolean>().set('0', false).set('1', true);
    return !canHold(
      [a, b].map((net) => [net, true]),
      [],
      constants,
    );
  };
}
