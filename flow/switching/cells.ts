import { StepFailure } from '../../explore/point/failure.ts';
import type { LibraryCell } from '../pdk/library.ts';
import type { Macro } from '../memory/macro.ts';
import { clockPort, type Cell, type Netlist } from '../formats/netlist.ts';
import type { Expression } from '../formats/liberty-expression.ts';

/** What a library cell does. */
export type CellLogic = Pick<LibraryCell, 'name' | 'inputs' | 'outputs' | 'flipFlop'>;

/** A netlist with the behaviour of each type of cell in it. */
export interface MappedDesign {
  netlist: Netlist;
  library: CellLogic[];
  macros: Macro[];
  /** In a composed design, the blocks that the netlist holds as cells. */
  blocks?: Netlist[];
}

/** A cell of the netlist that the library describes. */
export interface LogicCell extends Cell {
  logic: CellLogic;
}

export interface MacroCell extends Cell {
  macro: Macro;
}

/** The cells that carry data, and the nets of the clock tree, whose cells do not. */
export function sortCells({ netlist, library, macros, blocks = [] }: MappedDesign) {
  const types = new Map([
    ...library.map((logic) => [logic.name, { logic }] as const),
    ...macros.map((macro) => [macro.name, { macro }] as const),
  ] as [string, { logic: CellLogic } | { macro: Macro }][]);
  const logicCells: LogicCell[] = [];
  const macroCells: MacroCell[] = [];
  for (const { name, type, pins } of netlist.cells) {
    const behaviour = types.get(type);
    if (behaviour && 'logic' in behaviour)
      logicCells.push({ name, type, pins, logic: behaviour.logic });
    else if (behaviour) macroCells.push({ name, type, pins, macro: behaviour.macro });
    else if (Object.keys(pins).length > 0 && !blocks.some((block) => block.name === type))
      throw new StepFailure('tool', `The library has no cell ${type}`);
  }

  const clock = traceClock(logicCells);
  const flipFlops = logicCells.filter(({ logic }) => logic.flipFlop);
  const misclocked =
    flipFlops.find((cell) => phaseOf(cell.logic.flipFlop!.clock, cell, clock) !== 'rising') ??
    macroCells.find(({ pins }) => clock.get(pins[clockPort]?.[0] ?? '') !== 'rising');
  if (misclocked) {
    throw new StepFailure(
      'invalid',
      `Activity is simulated with all state on the rising edge of ${clockPort}, which cell ${misclocked.name} is not`,
    );
  }
  const gates = logicCells.filter(({ logic }) => !logic.flipFlop);
  return { gates, flipFlops, macroCells, clockNets: new Set(clock.keys()) };
}

type Phase = 'rising' | 'falling';

/** Follows the clock through buffers and inverters. */
function traceClock(cells: readonly LogicCell[]): Map<string, Phase> {
  const repeatersOn = new Map<string, LogicCell[]>();
  for (const cell of cells) {
    const net = cell.logic.inputs.length === 1 ? cell.pins[cell.logic.inputs[0]!]?.[0] : undefined;
    if (net === undefined) continue;
    if (!repeatersOn.has(net)) repeatersOn.set(net, []);
    repeatersOn.get(net)!.push(cell);
  }
  const clock = new Map<string, Phase>([[clockPort, 'rising']]);
  for (const net of clock.keys()) {
    for (const cell of repeatersOn.get(net) ?? []) {
      for (const output of cell.logic.outputs) {
        const phase = output.function && phaseOf(output.function, cell, clock);
        if (phase) for (const driven of cell.pins[output.name] ?? []) clock.set(driven, phase);
      }
    }
  }
  return clock;
}

function phaseOf(expression: Expression, cell: Cell, clock: Map<string, Phase>): Phase | undefined {
  if (expression.op === 'pin') return clock.get(cell.pins[expression.name]?.[0] ?? '');
  const inner = expression.op === 'not' ? phaseOf(expression.operand, cell, clock) : undefined;
  return inner && (inner === 'rising' ? 'falling' : 'rising');
}
