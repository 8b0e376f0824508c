import type { Random } from '../../common/random.ts';
import type { Genome, SearchState } from './problem.ts';

/** A space of up to this many combinations is drawn to its end; a larger, until so many miss in a row. */
const MOST_DRAWS = 100_000;

/** The allowed configurations that are neither observed, in flight, nor just proposed. */
export class Untried {
  /** The points in flight, then those taken since. */
  readonly pending: Genome[] = [];
  private readonly sizes: number[];
  private readonly total: number;
  private readonly triedIdentities = new Set<string | undefined>();
  /** By genome, to ask `identify` once at most. */
  private readonly identities = new Map<number | string, string | undefined>();

  constructor(private readonly state: SearchState) {
    this.sizes = state.dimensions.map((values) => values.length);
    this.total = this.sizes.reduce((product, size) => product * size, 1);
    for (const { genome, identity } of state.observations) {
      this.triedIdentities.add(identity);
      // In a large space, draws so rarely meet an observed genome that this would save nothing.
      if (this.total <= MOST_DRAWS) this.identities.set(this.keyOf(genome), identity);
    }
    for (const genome of state.pending) this.take(genome);
  }

  get triedCount(): number {
    return this.state.observations.length + this.pending.length;
  }

  has(genome: Genome): boolean {
    const identity = this.identityOf(genome);
    return identity !== undefined && !this.triedIdentities.has(identity);
  }

  take(genome: Genome): void {
    this.triedIdentities.add(this.identityOf(genome));
    this.pending.push(genome);
  }

  /**
   * Uniform draws, each untried at the time it is drawn. They end when none is left to find, or
   * after `mostTries`, which bounds the cost of many draws where few combinations are allowed.
   */
  *draws(random: Random, mostTries = Infinity): Generator<Genome, undefined> {
    let [tries, misses] = [0, 0];
    for (const genome of this.combinations(random)) {
      if (++tries > mostTries) return;
      if (this.has(genome)) {
        misses = 0;
        yield genome;
      } else if (++misses === MOST_DRAWS) {
        return;
      }
    }
  }

  private *combinations(random: Random): Generator<Genome> {
    const { total } = this;
    while (total > MOST_DRAWS) yield this.sizes.map((size) => Math.floor(random() * size));

    // A Fisher-Yates shuffle that stores only the places it has disturbed.
    const moved = new Map<number, number>();
    for (let left = total; left > 0; left--) {
      const place = Math.floor(random() * left);
      let serial = moved.get(place) ?? place;
      moved.set(place, moved.get(left - 1) ?? left - 1);
      yield this.sizes.map((size) => {
        const index = serial % size;
        serial = (serial - index) / size;
        return index;
      });
    }
  }

  /** Equal for equal genomes only. */
  keyOf(genome: Genome): number | string {
    if (this.total > Number.MAX_SAFE_INTEGER) return genome.join();
    return genome.reduce((serial, index, at) => serial * this.sizes[at]! + index, 0);
  }

  private identityOf(genome: Genome): string | undefined {
    const key = this.keyOf(genome);
    if (!this.identities.has(key)) this.identities.set(key, this.state.identify(genome));
    return this.identities.get(key);
  }
}
