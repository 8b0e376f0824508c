/**
 * A part's activity. Without delays, the nets that the model shows are counted in every cycle. The
 * rest, which is glitches and the nets inside a block, comes from snapshots that are simulated with
 * delays. It is scaled by how the counted nets switch in the whole run against in the snapshots: a
 * ratio estimator, which takes away the luck of drawing busy or idle cycles.
 */
import { copiesOf, type Part, type TimedDesign } from '../circuit/part.ts';
import { energyOf } from '../power/energy.ts';
import { defaultActivity, type PartActivity } from '../power/power.ts';
import { Programs } from './programs.ts';
import type { Snapshot } from './snapshots.ts';
import type { Waveforms } from './waveforms.ts';

export interface Counts extends PartActivity {
  isCounted: Uint8Array;
}

export interface Sampling {
  snapshots: readonly Snapshot[];
  waveforms: Waveforms;
  stepsPerCycle: number;
  countsGlitches: boolean;
}

/** Below this many busy snapshots, one may differ by so many times the counted nets' energy. */
const [LEAST_BUSY, ASSUMED_SPREAD] = [30, 4];

const [SETTLED, GLITCHES, HIGH] = [0, 1, 2];

export class PartEstimate {
  taken = 0;
  /** The nets that snapshots say something about. */
  readonly #nets: Int32Array;
  readonly #toggleFj: Float64Array;
  /** In a cycle: the energy of all counted nets, and of those among `#nets`. */
  readonly #countedFj: number;
  readonly #referenceFj: number;
  /** Over the snapshots, three for each net. */
  readonly #tallies: Int32Array;
  /** Sums over the snapshots, where `x` is the counted nets' energy and `y` the rest. */
  readonly #sums = { x: 0, y: 0, xx: 0, xy: 0, yy: 0, busy: 0 };

  constructor(
    design: TimedDesign,
    readonly part: Part,
    private readonly counts: Counts,
    readonly sampling: Sampling,
  ) {
    const { circuit } = part;
    const { isCounted, toggleRate } = counts;
    this.#nets = Int32Array.from(
      Programs.netsOf(part).filter((net) => !circuit.clockNets.has(net)),
    );
    // The prices of toggles need only be roughly right here, so unknown nets may have any activity.
    const guess = defaultActivity(circuit);
    for (const figure of ['toggleRate', 'duty'] as const) {
      guess[figure] = guess[figure].map((value, net) =>
        isCounted[net] ? counts[figure][net]! : value,
      );
    }
    const { toggleFj } = energyOf(design, part, guess);
    this.#toggleFj = toggleFj;
    const fjOf = (net: number) => isCounted[net]! * toggleRate[net]! * toggleFj[net]!;
    this.#countedFj = toggleFj.reduce((sum, _, net) => sum + fjOf(net), 0);
    this.#referenceFj = this.#nets.reduce((sum, net) => sum + fjOf(net), 0);
    this.#tallies = new Int32Array(3 * circuit.size);
  }

  get left(): number {
    return this.sampling.snapshots.length - this.taken;
  }

  simulate(count: number): void {
    const { snapshots, waveforms } = this.sampling;
    for (const { instance, values } of snapshots.slice(this.taken, this.taken + count)) {
      waveforms.run(instance.programs, values);
      this.#tally(waveforms.initial, waveforms.changes);
      this.taken++;
    }
  }

  // Without branches, since which nets change is as good as random.
  #tally(initial: Uint8Array, changes: Int32Array): void {
    const nets = this.#nets;
    const toggleFj = this.#toggleFj;
    const tallies = this.#tallies;
    const { isCounted } = this.counts;
    const mask = this.sampling.countsGlitches ? -1 : 1;
    let x = 0;
    let all = 0;
    for (let at = 0; at < nets.length; at++) {
      const net = nets[at]!;
      const toggles = changes[net]! & mask;
      const settled = toggles & 1;
      tallies[3 * net + SETTLED]! += settled;
      tallies[3 * net + GLITCHES]! += toggles - settled;
      tallies[3 * net + HIGH]! += initial[net]! ^ settled;
      x += (isCounted[net]! & settled) * toggleFj[net]!;
      all += toggles * toggleFj[net]!;
    }
    const sums = this.#sums;
    const y = all - x;
    sums.busy += Number(all > 0);
    sums.x += x;
    sums.y += y;
    sums.xx += x * x;
    sums.xy += x * y;
    sums.yy += y * y;
  }

  /** Turns a sum over the snapshots into a mean over the run's cycles. */
  get #scale(): number {
    const { x } = this.#sums;
    return x > 0 ? this.#referenceFj / x : this.sampling.stepsPerCycle / Math.max(this.taken, 1);
  }

  /** The dynamic energy of all copies in a cycle. */
  get energyFj(): number {
    return copiesOf(this.part) * (this.#countedFj + this.#scale * this.#sums.y);
  }

  /** Of `energyFj`. */
  get variance(): number {
    const { x, y, xx, xy, yy, busy } = this.#sums;
    const { taken } = this;
    if (taken < 2) return 0;
    // A few snapshots in which anything switches say nothing of the spread, so a wide one is assumed.
    const assumed = (ASSUMED_SPREAD * copiesOf(this.part) * this.#referenceFj) ** 2;
    const unknown = busy < LEAST_BUSY ? assumed / (busy + 1) : 0;
    const ratio = x > 0 ? y / x : 0;
    const squares = x > 0 ? yy - 2 * ratio * xy + ratio ** 2 * xx : yy - y ** 2 / taken;
    return (
      unknown +
      (copiesOf(this.part) * this.#scale) ** 2 * Math.max(squares, 0) * (taken / (taken - 1))
    );
  }

  activity(): PartActivity {
    const { isCounted, toggleRate, duty } = this.counts;
    const scale = this.#scale;
    const tally = (net: number, which: number) => this.#tallies[3 * net + which]!;
    const glitchRate = duty.map((_, net) => tally(net, GLITCHES) * scale);
    return {
      toggleRate: glitchRate.map(
        (rate, net) => rate + (isCounted[net] ? toggleRate[net]! : tally(net, SETTLED) * scale),
      ),
      duty: duty.map((share, net) => (isCounted[net] ? share : tally(net, HIGH) / this.taken)),
      ...(this.sampling.countsGlitches && { glitchRate }),
    };
  }
}

/** Half of the 95% interval of the parts' dynamic energy, as a share of it. */
export function samplingErrorOf(estimates: readonly PartEstimate[]): number {
  const energyFj = estimates.reduce((sum, estimate) => sum + estimate.energyFj, 0);
  const variance = estimates.reduce((sum, estimate) => sum + estimate.variance, 0);
  return variance > 0 ? (1.96 * Math.sqrt(variance)) / energyFj : 0;
}

/** Enough to know a part's spread. */
const FIRST_SNAPSHOTS = 256;

/** Simulates snapshots, each time where they buy the most, until the error is met or none is left. */
export function refine(estimates: readonly PartEstimate[], error: number): void {
  for (const estimate of estimates) estimate.simulate(FIRST_SNAPSHOTS);
  const gainOf = ({ variance, taken, part }: PartEstimate) => variance / taken / part.circuit.size;
  while (samplingErrorOf(estimates) > error) {
    const open = estimates.filter(({ left, variance }) => left > 0 && variance > 0);
    if (open.length === 0) return;
    const best = open.reduce((a, b) => (gainOf(b) > gainOf(a) ? b : a));
    best.simulate(Math.ceil(best.taken / 4));
  }
}
