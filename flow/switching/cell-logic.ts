/** Library cells as RTL. One step of the simulator is a cycle, with both of the clock's phases. */
import { type Builder, mux, type Wire } from '../../rtl/index.ts';
import type { LibraryInstance } from '../circuit/circuit.ts';
import type { Expression } from '../formats/liberty-expression.ts';
import { type ClockLevels, HIGH, LOW, type Phase } from './clock-levels.ts';
import type { NetWires } from './net-wires.ts';

export interface Scope {
  m: Builder;
  nets: NetWires;
  levels: ClockLevels;
}

function evaluate(m: Builder, expression: Expression, valueOf: (name: string) => Wire): Wire {
  switch (expression.op) {
    case 'pin':
      return valueOf(expression.name);
    case 'constant':
      return m.constant(expression.value, 1);
    case 'not':
      return evaluate(m, expression.operand, valueOf).not();
    default:
      return evaluate(m, expression.left, valueOf)[expression.op](
        evaluate(m, expression.right, valueOf),
      );
  }
}

/** Evaluates an expression over a cell's pins, and over what `stored` gives. */
function evaluator({ m, nets }: Scope, cell: LibraryInstance, stored?: (phase: Phase) => Wire) {
  const { inputs, outputs, aliases } = cell.type.cell;
  const { storage } = cell.type.states;
  const valueOf = (expression: Expression, phase: Phase): Wire =>
    evaluate(m, expression, (name) => {
      if (inputs.includes(name)) return nets.at(cell.inputs[inputs.indexOf(name)]!, phase);
      if (name === storage?.state) return stored!(phase);
      if (name === storage?.inverted) return stored!(phase).not();
      return valueOf(outputs.find((pin) => pin.name === name)?.function ?? aliases[name]!, phase);
    });
  return valueOf;
}

export function addGate(scope: Scope, cell: LibraryInstance): void {
  const valueOf = evaluator(scope, cell);
  cell.type.cell.outputs.forEach((pin, at) =>
    scope.nets.drive(cell.outputs[at]!, (phase) => valueOf(pin.function!, phase), cell.inputs),
  );
}

/** A flip-flop, latch or clock gate. Returns what connects its inputs, once all nets have drivers. */
export function addStorage(scope: Scope, cell: LibraryInstance): () => void {
  const { m, nets, levels } = scope;
  const { clock, next, clear, preset } = cell.type.states.storage!;
  const last = m.register('stored', 1);
  const states: (Wire | undefined)[] = [];
  const stored = (phase: Phase): Wire => (states[phase] ??= overridden(clocked(phase), phase));
  const valueOf = evaluator(scope, cell, stored);
  const overridden = (value: Wire, phase: Phase) => {
    const set = preset ? mux(valueOf(preset, phase), 1, value) : value;
    return clear ? mux(valueOf(clear, phase), 0, set) : set;
  };

  const isPlain = levels.takesEveryRisingEdge(cell);
  const isLatch = cell.type.cell.latch !== undefined;
  // Any other flip-flop learns only in the next cycle whether its clock rose between the two.
  const edge = !isPlain &&
    !isLatch && { wasLow: m.register('was_low', 1), data: m.register('data', 1) };

  function clocked(phase: Phase): Wire {
    if (isPlain) return last;
    const held = phase === HIGH ? last : stored(HIGH);
    // What cannot be taken in this phase is not asked for, which opens loops through latches.
    if (levels.ofControl(cell, phase) === 0) return held;
    if (!edge) return mux(valueOf(clock, phase), valueOf(next, phase), held);
    if (phase === HIGH) return mux(edge.wasLow.and(valueOf(clock, HIGH)), edge.data, held);
    return mux(valueOf(clock, HIGH).not().and(valueOf(clock, LOW)), valueOf(next, HIGH), held);
  }

  cell.type.cell.outputs.forEach(({ function: logic }, at) => {
    let latest: { state: Wire; output: Wire } | undefined;
    nets.drive(cell.outputs[at]!, (phase) => {
      const state = stored(phase);
      // An output that only shows the stored bit is one wire for as long as that is.
      if (latest?.state !== state || !cell.type.states.stateOutput) {
        latest = { state, output: valueOf(logic!, phase) };
      }
      return latest.output;
    });
  });
  return () => {
    last.assign(isPlain ? overridden(valueOf(next, LOW), LOW) : stored(LOW));
    if (!edge) return;
    edge.wasLow.assign(valueOf(clock, LOW).not());
    edge.data.assign(overridden(valueOf(next, LOW), LOW));
  };
}
