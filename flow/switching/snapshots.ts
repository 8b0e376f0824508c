import { type Random, shuffled } from '../../common/random.ts';
import type { InstanceProgram } from './programs.ts';

export interface Snapshot {
  instance: InstanceProgram;
  lane: number;
  /** As `Waveforms.run` takes them. */
  values: Uint8Array;
}

/** Most snapshots are soon replaced, so the latest steps are kept whole and read only when full. */
const RECENT_BYTES = 2 ** 25;

/**
 * A seeded sample of each part's steps, drawn as the run goes by. Each snapshot is a reservoir of
 * one: it has its instance and lane, and ends up with each step in proportion to that step's weight.
 * Instances and lanes take turns, so any first few snapshots of a part are a fair sample too.
 */
export class Snapshots {
  readonly #byPart: Snapshot[][];
  readonly #all: Snapshot[];
  /** The signals' planes in the latest steps. The first is the step before those that can be taken. */
  readonly #recent: Int32Array;
  #steps = 1;
  /** By snapshot: the recent step that it is to take, or 0. */
  readonly #due: Int32Array;
  #totalWeight = 0;

  constructor(
    parts: { instances: readonly InstanceProgram[]; count: number }[],
    private readonly shape: { signals: number; lanes: number; planeWords: number },
    private readonly random: Random,
  ) {
    const lanes = Array.from({ length: shape.lanes }, (_, lane) => lane);
    this.#byPart = parts.map(({ instances, count }) => {
      const [nextInstance, nextLane] = [inTurns(instances, random), inTurns(lanes, random)];
      return Array.from({ length: count }, () => {
        const instance = nextInstance();
        return { instance, lane: nextLane(), values: new Uint8Array(instance.signals.length) };
      });
    });
    this.#all = this.#byPart.flat();
    this.#due = new Int32Array(this.#all.length);
    const words = shape.signals * shape.planeWords;
    this.#recent = new Int32Array(words * Math.max(Math.floor(RECENT_BYTES / 4 / words), 2));
  }

  /** Takes every step in turn, warm-up too. */
  offer(planes: Uint32Array, weight: number): void {
    if (this.#all.length === 0) return;
    if ((this.#steps + 1) * planes.length > this.#recent.length) this.#readDue();
    const step = this.#steps++;
    this.#recent.set(
      new Int32Array(planes.buffer, planes.byteOffset, planes.length),
      step * planes.length,
    );
    if (weight === 0) return;
    this.#totalWeight += weight;
    // The gaps between the snapshots that take it are geometric, and are all 0 at first.
    const logOfKeeping = Math.log1p(-weight / this.#totalWeight);
    const gap = () => Math.floor(Math.log1p(-this.random()) / logOfKeeping);
    for (let at = gap(); at < this.#due.length; at += 1 + gap()) this.#due[at] = step;
  }

  /** By part, once the run is over. */
  finish(): Snapshot[][] {
    this.#readDue();
    return this.#byPart;
  }

  #readDue(): void {
    const recent = this.#recent;
    const { planeWords } = this.shape;
    const words = this.shape.signals * planeWords;
    this.#due.forEach((step, index) => {
      if (step === 0) return;
      const { instance, lane, values } = this.#all[index]!;
      const { signals } = instance;
      const start = step * words + (lane >> 5);
      for (let at = 0; at < signals.length; at++) {
        const word = start + (signals[at]! >> 1) * planeWords;
        const pair = ((recent[word - words]! >> lane) & 1) | (((recent[word]! >> lane) & 1) << 1);
        values[at] = pair ^ (3 * (signals[at]! & 1));
      }
    });
    this.#due.fill(0);
    recent.copyWithin(0, (this.#steps - 1) * words, this.#steps * words);
    this.#steps = 1;
  }
}

/** Each item once, in a new order each time round. */
function inTurns<Item>(items: readonly Item[], random: Random): () => Item {
  let left: Item[] = [];
  return () => {
    if (left.length === 0) left = shuffled([...items], random);
    return left.pop()!;
  };
}
