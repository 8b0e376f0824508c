import { instantiate, link, vectorBytes, WasmFunction } from '../engines/wasm/binary.ts';

const vectorWords = vectorBytes / 4;
/** A signal's record: its last value, then partial counts of toggles and of high lanes. */
const [previous, toggled, high, recordVectors] = [0, 1, 2, 3];
/** A partial count grows by up to 32 a cycle. */
const longestRun = 2 ** 26;

/** Weighted means over cycles and lanes, by signal. */
export interface Activity {
  /** Changes from one cycle to the next. */
  toggleRate: Float64Array;
  /** The share of cycles spent at 1. */
  duty: Float64Array;
}

/** Counts the toggles of signals in all lanes of the bit-sliced engine. */
export class ToggleCounter {
  /** Where the signals' planes go before each `count`. */
  readonly planes: Uint32Array;
  readonly #records: Uint32Array;
  readonly #countCycle: () => void;
  readonly #sums: Activity;
  #totalWeight = 0;
  /** The cycles in the records, which all have one weight. */
  #run = { cycles: 0, weight: 0 };

  constructor(private readonly signals: number) {
    const { words, entries } = instantiate(
      link([countingLoop()], [0]),
      signals * (1 + recordVectors),
    );
    this.planes = words.subarray(0, signals * vectorWords);
    this.#records = words.subarray(this.planes.length);
    this.#countCycle = () => entries[0]!(0, signals * vectorBytes, signals);
    this.#sums = { toggleRate: new Float64Array(signals), duty: new Float64Array(signals) };
  }

  /** Takes one cycle. With weight 0, it serves only to be compared with the next. */
  count(weight: number): void {
    if (weight !== this.#run.weight || this.#run.cycles === longestRun) this.#startRun(weight);
    this.#countCycle();
    this.#run.cycles++;
  }

  means(): Activity {
    this.#startRun(0);
    const mean = (sums: Float64Array) => sums.map((sum) => sum / this.#totalWeight);
    return { toggleRate: mean(this.#sums.toggleRate), duty: mean(this.#sums.duty) };
  }

  #startRun(nextWeight: number): void {
    const { cycles, weight } = this.#run;
    const records = this.#records;
    for (const [sums, field] of [
      [this.#sums.toggleRate, toggled],
      [this.#sums.duty, high],
    ] as const) {
      for (let signal = 0; signal < this.signals; signal++) {
        const start = (signal * recordVectors + field) * vectorWords;
        for (let at = start; at < start + vectorWords; at++) {
          sums[signal]! += weight * records[at]!;
          records[at] = 0;
        }
      }
    }
    this.#totalWeight += weight * cycles * 8 * vectorBytes;
    this.#run = { cycles: 0, weight: nextWeight };
  }
}

function countingLoop(): WasmFunction {
  const out = new WasmFunction(3);
  const [plane, record, remaining] = [0, 1, 2];
  const addOnes = (field: number, value: () => void) =>
    out.store(record, field, () => {
      value();
      out
        .op('i8x16.popcnt')
        .op('i16x8.extadd_pairwise_i8x16_u')
        .op('i32x4.extadd_pairwise_i16x8_u');
      out.load(record, field).op('i32x4.add');
    });

  out.op('block').op('loop').get(remaining).op('i32.eqz').op('br_if', 1);
  addOnes(toggled, () => out.load(plane).load(record, previous).op('v128.xor'));
  addOnes(high, () => out.load(plane));
  out.store(record, previous, () => out.load(plane));
  out.get(plane).constant(vectorBytes).op('i32.add').set(plane);
  out
    .get(record)
    .constant(recordVectors * vectorBytes)
    .op('i32.add')
    .set(record);
  out.get(remaining).constant(1).op('i32.sub').set(remaining);
  return out.op('br', 0).op('end').op('end');
}
