import { type Random, shuffled } from '../../common/random.ts';
import type { ToggleCounter } from '../../rtl/internal.ts';
import type { InstanceProgram } from './programs.ts';

export interface Snapshot {
  instance: InstanceProgram;
  lane: number;
  /** As `Waveforms.run` takes them. */
  values: Uint8Array;
}

/**
 * A seeded sample of one part's steps, drawn as the run goes by. Each snapshot is a reservoir of
 * one: it has its instance and lane, and ends up with each step in proportion to that step's weight.
 * Instances and lanes take turns, so any first few snapshots are a fair sample too.
 */
export class Snapshots {
  readonly all: Snapshot[];
  #totalWeight = 0;

  constructor(
    instances: readonly InstanceProgram[],
    count: number,
    lanes: number,
    private readonly random: Random,
  ) {
    const nextInstance = inTurns(instances, random);
    const nextLane = inTurns(
      Array.from({ length: lanes }, (_, lane) => lane),
      random,
    );
    this.all = Array.from({ length: count }, () => {
      const instance = nextInstance();
      return { instance, lane: nextLane(), values: new Uint8Array(instance.signals.length) };
    });
  }

  /** Takes the step that the counter is about to count. */
  offer(counter: ToggleCounter, weight: number): void {
    this.#totalWeight += weight;
    // The gaps between the snapshots that take it are geometric, and are all 0 at first.
    const logOfKeeping = Math.log1p(-weight / this.#totalWeight);
    const gap = () => Math.floor(Math.log1p(-this.random()) / logOfKeeping);
    for (let at = gap(); at < this.all.length; at += 1 + gap()) {
      const { instance, lane, values } = this.all[at]!;
      counter.readLane(lane, instance.signals, values);
    }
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
