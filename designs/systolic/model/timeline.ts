/** The schedule model: when a buffered chip does what. Tests hold it to the RTL, cycle by cycle. */
import { isTransfer, type Command } from '../compiler/buffered/commands.ts';
import { scheduleOf } from '../compiler/buffered/schedule.ts';
import type { Target, Tiling } from '../compiler/buffered/tiling.ts';
import { burstCycles } from './bandwidth.ts';
import { noCost, type Cost } from './cost.ts';

export class Timeline {
  /** The cycle in which the next command's fetch begins. After `halt`, the program's cycles. */
  now = 0;
  /** For each layer of the chain. A stall counts for the layer that is waited for. */
  readonly costs: Cost[] = [];
  /** The cycle after the last one in which the sequencer is busy. */
  #computed = 0;

  constructor(private readonly target: Target) {}

  add(command: Command): void {
    const { architecture, commands } = this.target;
    const cost = (this.costs[command.step.layer.place] ??= noCost());
    const move = (kind: keyof Cost['traffic'], beats: number, bytes: number) => {
      this.now += burstCycles(architecture.parameters, beats, bytes);
      cost.traffic[kind] += beats * bytes;
    };
    move('instructions', commands.beats[command.operation], commands.beatBytes);
    // Decoding takes a cycle. For all but a transfer, that is the sequencer's last at the earliest.
    this.now++;
    if (isTransfer(command)) {
      move(command.kind, command.fields.lastWord + 1, command.fields.bytes);
      return;
    }
    this.now = Math.max(this.now, this.#computed);
    const stall = this.now - this.#computed;
    const busy = command.operation === 'compute' ? command.cycles : 0;
    cost.stallCycles += stall;
    cost.cycles += stall + busy;
    this.#computed = this.now + busy;
  }
}

/** What each layer of a tiling costs. `visit` sees every command. */
export function costsOf(
  target: Target,
  tiling: Tiling,
  visit?: (command: Command) => void,
): Cost[] {
  const timeline = new Timeline(target);
  for (const command of scheduleOf(target, tiling)) {
    timeline.add(command);
    visit?.(command);
  }
  return timeline.costs;
}
