/**
 * Puts transfers between a tiling's `compute` commands. The chip takes commands in order, and starts
 * a `compute` once the one before it has ended. So whatever follows a `compute` runs beside it, and may
 * touch all that earlier ones used.
 */
import { computeOf, tableOf, transferOf, wordsOfPiece } from './commands.ts';
import type { Command, Compute, Transfer } from './commands.ts';
import { chunkCount, type PieceKind } from './pieces.ts';
import { stepsOf, type Step } from './steps.ts';
import { keptPitch, type Pool, type Target, type Tiling } from './tiling.ts';

/** How many steps ahead a load may start. */
const lookahead = 64;
/** A load is spread over steps only in slices that dwarf their commands. */
const leastSliceBytes = 2048;

interface Load {
  step: Step;
  place: Record<'dram' | 'buffer', number>;
  words: number;
  moved: number;
  /** The last step that reads what it overwrites, and the first that reads what it brings. */
  after: number;
  before: number;
}

/** The slots of a pool of weights, biases or inputs, and the loads that are still to fill them. */
class Slots {
  readonly #slots: { piece: number; lastUse: number }[] = [];
  readonly #slotOf = new Map<number, number>();
  readonly #loads: Load[] = [];
  #next = 0;

  constructor(
    private readonly target: Target,
    private readonly kind: PieceKind,
    private readonly pool: Pool,
  ) {}

  /** Where the `index`th step finds its piece. One that is missing replaces the oldest. */
  place(step: Step, index: number, piece: number): number {
    const { target, kind, pool } = this;
    const address = (slot: number) => pool.buffer + slot * pool.slotWords;
    const words = pool.slots > 0 ? wordsOfPiece(target, step, kind) : 0;
    if (words === 0) return 0;
    let slot = this.#slotOf.get(piece);
    if (slot === undefined) {
      slot = this.#next++ % pool.slots;
      const oldest = this.#slots[slot];
      if (oldest) this.#slotOf.delete(oldest.piece);
      this.#slotOf.set(piece, slot);
      const dram = pool.dram + piece * pool.slotWords * target.buffer.rowBytes[kind];
      const place = { dram, buffer: address(slot) };
      const after = oldest?.lastUse ?? -Infinity;
      this.#loads.push({ step, place, words, moved: 0, after, before: index });
    }
    this.#slots[slot] = { piece, lastUse: index };
    return address(slot);
  }

  /** Whether the `index`th step needs a slot that the one before it reads. */
  mustWait(index: number): boolean {
    const load = this.#loads[0];
    return load?.before === index && load.after === index - 1;
  }

  /** The rest of what the `index`th step needs. */
  due(index: number): Transfer | undefined {
    const load = this.#loads[0];
    return load?.before === index ? this.#move(load, load.words - load.moved) : undefined;
  }

  /** An even share of the next load, to move while the step before the `index`th runs. */
  early(index: number): Transfer | undefined {
    const load = this.#loads[0];
    if (!load || load.after >= index - 1) return undefined;
    const share = Math.floor((load.words - load.moved) / (load.before - index + 1));
    const isWorthIt = share * this.target.buffer.rowBytes[this.kind] >= leastSliceBytes;
    return isWorthIt ? this.#move(load, share) : undefined;
  }

  #move(load: Load, words: number): Transfer {
    const transfer = transferOf(this.target, load.step, this.kind, load.place, [load.moved, words]);
    load.moved += words;
    if (load.moved === load.words) this.#loads.shift();
    return transfer;
  }
}

/** A tiling's whole program. It can be long, so it is made as it is read. */
export function* scheduleOf(target: Target, tiling: Tiling): Generator<Command> {
  const { architecture } = target;
  const { layers, choice } = tiling;
  const slotsByLayer = layers.map(({ pools }) => ({
    weights: new Slots(target, 'weights', pools.weights),
    biases: new Slots(target, 'biases', pools.biases),
    inputs: new Slots(target, 'inputs', pools.inputs),
  }));
  const allSlots = slotsByLayer.flatMap((slots) => Object.values(slots));
  let stores = 0;

  function place(step: Step, index: number): { compute: Compute; store?: Transfer } {
    const { layer, parts, chunk } = step;
    const { weights, biases, inputs } = slotsByLayer[layer.place]!;
    const pieceOf = (part: number) => part * chunkCount(layer) + chunk.first / layer.chunk;
    const keptIn = ({ buffer, slotWords }: Pool) =>
      buffer + (parts.rows % choice.group) * slotWords;
    const source = layers[layer.place - 1];
    const { outputs } = layer.pools;
    const slots = {
      weights: weights.place(step, index, pieceOf(parts.columns)),
      biases: biases.place(step, index, parts.columns),
      inputs: source
        ? keptIn(source.pools.outputs)
        : inputs.place(step, index, pieceOf(parts.rows)),
      outputs: layer.keptOutputs
        ? keptIn(outputs)
        : outputs.buffer + (stores % outputs.slots) * outputs.slotWords,
    };
    const compute = computeOf(target, step, slots, source && keptPitch(architecture, source));
    if (layer.keptOutputs || !chunk.finishes) return { compute };
    const dram = outputs.dram + stores++ * outputs.slotWords * target.buffer.rowBytes.outputs;
    const words = wordsOfPiece(target, step, 'outputs');
    const at = { dram, buffer: slots.outputs };
    return { compute, store: transferOf(target, step, 'outputs', at, [0, words]) };
  }

  const steps = stepsOf(architecture, tiling);
  const ahead: ReturnType<typeof place>[] = [];
  let running: (typeof ahead)[number] | undefined;
  for (let index = 0; ; index++) {
    while (ahead.length < lookahead) {
      const next = steps.next();
      if (next.done) break;
      ahead.push(place(next.value, index + ahead.length));
    }
    const next = ahead.shift();
    if (!next) break;
    const { step } = next.compute;
    if (!running && step.run) yield tableOf(target, step);
    if (allSlots.some((slots) => slots.mustWait(index))) yield { operation: 'wait', step };
    for (const slots of allSlots) {
      const transfer = slots.due(index) ?? (running && slots.early(index));
      if (transfer) yield transfer;
    }
    yield next.compute;
    if (running?.store) yield running.store;
    running = next;
  }
  const { store, compute } = running!;
  yield { operation: 'wait', step: compute.step };
  yield store!;
  yield { operation: 'halt', step: compute.step };
}
