import { expect, test } from 'vitest';
import { BitSlicedSimulator, type Module } from '../../../../rtl/index.ts';
import { ToggleCounter } from '../../../../rtl/internal.ts';
import { measureWholeRun, smallWorkload } from '../../../../testing/buffered-chip.ts';
import type { Probe } from '../../../family.ts';
import { generator } from '../../generator.ts';
import { parametersSchema, resolveParameters } from '../../parameters.ts';

/** Finds the share of the cycles in which a chip computes and stores, and how its data toggle. */
class PortProbe extends BitSlicedSimulator implements Probe {
  readonly simulator = this;
  readonly #data: ToggleCounter;
  readonly #sums = { all: 0, computing: 0, storing: 0 };
  #ready = false;
  #weight = () => 0;

  constructor(top: Module) {
    super(top);
    this.#data = new ToggleCounter(top.outputs.find((it) => it.name === 'write_data')!.width);
  }

  override poke(input: string, value: number | bigint | boolean): void {
    if (input === 'ready') this.#ready = Boolean(value);
    super.poke(input, value);
  }

  measure(run: () => void, weightOf: (cycle: number) => number = () => 1): void {
    const start = this.cycles;
    this.#weight = () => weightOf(this.cycles - start);
    run();
    this.#weight = () => 0;
  }

  means(): Record<'computing' | 'storing' | 'toggles', number> {
    const { all, computing, storing } = this.#sums;
    const toggles = this.#data.means().toggleRate.reduce((sum, rate) => sum + rate);
    return { computing: computing / all, storing: storing / all, toggles };
  }

  protected override clock(reset: boolean): void {
    const weight = this.#weight();
    this.#sums.all += weight;
    if (this.peek('computing')) this.#sums.computing += weight;
    if (this.#ready && this.peek('write')) this.#sums.storing += weight;
    this.peekPlanes('write_data', this.#data.planes);
    this.#data.count(weight);
    super.clock(reset);
  }
}

test.each([
  { dataflow: 'dip', buffer_kib: 4 },
  { dataflow: 'ws', buffer_kib: 1, overlap: true, bandwidth: 0.8 },
  { dataflow: 'is', buffer_kib: 2, columns: 2, bandwidth: 2 },
  { dataflow: 'os', buffer_kib: 2, multiplier: 'lmul', bandwidth: 3 },
])('the sample computes, stalls and stores as the whole run does: %j', (settings) => {
  const parameters = resolveParameters(
    parametersSchema.parse({ size: 3, batch: 32, multiplier: 'int8', ...settings }),
  );
  const { workload, files } = smallWorkload(12);
  const top = generator.elaborate(parameters);
  const [sampled, whole] = [new PortProbe(top), new PortProbe(top)];
  generator.sample!(sampled, parameters, workload, files);
  measureWholeRun(whole, parameters, workload, files);
  const [found, expected] = [sampled.means(), whole.means()];
  expect(sampled.cycles).toBeLessThan(whole.cycles / 3);
  expect(Math.abs(found.computing / expected.computing - 1)).toBeLessThan(0.01);
  expect(Math.abs(found.storing / expected.storing - 1)).toBeLessThan(0.05);
  // The pins rise and fall once for each store, and the sample's stores are shorter.
  expect(Math.abs(found.toggles / expected.toggles - 1)).toBeLessThan(0.35);
});
