/** Which of a cell's timing arcs applies to each change of an input. */
import { StepFailure } from '../../explore/point/failure.ts';
import type { Table } from '../formats/liberty-table.ts';
import type { Arc } from '../pdk/characterisation.ts';
import type { CellStates } from './cell-states.ts';

/** An edge of an input that makes an edge of an output. An edge is the value after it. */
interface Transition {
  input: number;
  inputEdge: number;
  edge: number;
  delayNs: Table;
  slewNs: Table | null;
}

export interface OutputTiming {
  /** For a cell that stores, only those from its clock. */
  transitions: Transition[];
  /** At `input × states + state`: the transition when that input's change led to that state. */
  transitionAt: Uint16Array;
}

export function timingOf(states: CellStates, output: number): OutputTiming {
  const { cell, count, storage } = states;
  const { name } = cell.outputs[output]!;
  const truth = states.truth[output]!;
  const transitions: Transition[] = [];
  const transitionAt = new Uint16Array(cell.inputs.length * count);

  cell.inputs.forEach((from, input) => {
    const arcs = cell.arcs.filter((arc) => arc.to === name && arc.from === from);
    for (let before = 0; before < count; before++) {
      const after = states.after(before, input);
      const [inputEdge, edge] = [(after >> input) & 1, truth[after]!];
      const isClock =
        storage && states.valueOf(storage.clock, before) !== states.valueOf(storage.clock, after);
      if (truth[before] === edge || (storage && !isClock)) continue;
      const arc = bestArc(arcs, inputEdge, edge, ({ when }) => states.valueOf(when!, after) === 1);
      if (!arc) {
        const path = `from ${from} to a ${edge ? 'rising' : 'falling'} ${name}`;
        throw new StepFailure('invalid', `The library gives no delay ${path} of cell ${cell.name}`);
      }
      const [delayNs, slewNs] = [arc.delayNs[edge]!, arc.slewNs[edge]!];
      let known = transitions.findIndex(
        (it) => it.input === input && it.inputEdge === inputEdge && it.delayNs === delayNs,
      );
      if (known < 0) known = transitions.push({ input, inputEdge, edge, delayNs, slewNs }) - 1;
      transitionAt[input * count + after] = known;
    }
  });

  // Inputs that change at one moment can lead to a state in which none of them decides alone.
  for (let at = 0; at < transitionAt.length; at++) {
    const [input, edge] = [Math.floor(at / count), truth[at % count]];
    const fits = (it?: Transition) => it?.input === input && it.edge === edge;
    if (fits(transitions[transitionAt[at]!])) continue;
    const like = transitions.findIndex(fits);
    transitionAt[at] =
      like >= 0
        ? like
        : Math.max(
            transitions.findIndex((it) => it.edge === edge),
            0,
          );
  }
  return { transitions, transitionAt };
}

/** An arc whose condition holds, or else one without a condition, or else any. */
function bestArc(arcs: Arc[], inputEdge: number, edge: number, holds: (arc: Arc) => boolean) {
  const possible = arcs.filter(({ delayNs }) => delayNs[edge]);
  const wrongSense = inputEdge === edge ? 'negative_unate' : 'positive_unate';
  const fitting = possible.filter(
    ({ sense, type }) => sense !== wrongSense || type.endsWith('edge'),
  );
  return (
    fitting.find((arc) => arc.when && holds(arc)) ??
    fitting.find((arc) => !arc.when) ??
    fitting[0] ??
    possible[0]
  );
}
