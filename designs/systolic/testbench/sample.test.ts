import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { BitSlicedSimulator, defineModule, pack } from '../../../rtl/index.ts';
import { ToggleCounter } from '../../../rtl/internal.ts';
import type { Module } from '../../../rtl/index.ts';
import { chipFor } from '../../../testing/systolic.ts';
import type { Probe } from '../../family.ts';
import { runNetwork } from '../../network/network.ts';
import { sequence } from '../../network/shape.ts';
import { evaluate, openWorkload } from './evaluate.ts';
import type { SystolicParameters } from '../parameters.ts';
import { sampleChip } from './sample.ts';
import { workloadFiles, workloadSchema } from '../workload.ts';

const watched = ['instruction', 'inputs', 'weights'];

/** Counts the toggles on a chip's input ports. */
class PortProbe extends BitSlicedSimulator implements Probe {
  readonly simulator = this;
  readonly #counter: ToggleCounter;
  #weight = () => 0;

  constructor(private readonly top: Module) {
    const shapes = Object.fromEntries(top.inputs.map(({ name, width }) => [name, width]));
    super(
      defineModule('watched', shapes, (m, inputs) => {
        const outputs = m.instance('chip', top, inputs);
        return { ...outputs, seen: pack(watched.map((name) => inputs[name]!)) };
      }),
    );
    this.#counter = new ToggleCounter(this.ports.outputs.at(-1)!.width);
  }

  measure(run: () => void, weightOf: (cycle: number) => number = () => 1): void {
    const start = this.cycles;
    this.#weight = () => weightOf(this.cycles - start);
    run();
    this.#weight = () => 0;
  }

  togglesByPort(): number[] {
    const rates = [...this.#counter.means().toggleRate];
    return watched.map((name) => {
      const { width } = this.top.inputs.find((it) => it.name === name)!;
      return rates.splice(0, width).reduce((sum, rate) => sum + rate);
    });
  }

  protected override clock(reset: boolean): void {
    this.peekPlanes('seen', this.#counter.planes);
    this.#counter.count(this.#weight());
    super.clock(reset);
  }
}

// With 128 blocks of rows, the whole run leaves no lane idle.
const workload = workloadSchema.parse({ samples: 512, normalize: { mean: 0.1307, std: 0.3081 } });
const files = Object.fromEntries(
  Object.entries(workloadFiles(workload)).map(([role, file]) => [role, readFileSync(file)]),
);

it('gives stalls their share of the sample, in which nothing moves', () => {
  const toggles = (bandwidth: SystolicParameters['bandwidth']) => {
    const { parameters, top, chip } = chipFor({ size: 2, multiplier: 'int8', bandwidth });
    const few = { ...workload, samples: 3 };
    const probe = new PortProbe(top);
    sampleChip(probe, parameters, few, files);
    const { cycles } = evaluate(chip.run, parameters, few, files).metrics;
    return { cycles: cycles!, byPort: probe.togglesByPort().map((rate) => rate * cycles!) };
  };
  const [free, slow] = [toggles('unlimited'), toggles(1)];
  expect(slow.cycles).toBeGreaterThan(3 * free.cycles);
  slow.byPort.forEach((count, port) => expect(count / free.byPort[port]!).toBeCloseTo(1, 6));
});

it.each<Partial<SystolicParameters>>([
  { dataflow: 'dip', batch: 4, multiplier: 'lmul' },
  { dataflow: 'is', batch: 48, multiplier: 'int8', overlap: true },
  { dataflow: 'os', multiplier: 'lmul' },
])('drives the chip as the whole run does: %j', (settings) => {
  let whole!: PortProbe;
  const { parameters, top, chip } = chipFor(
    { size: 4, ...settings },
    (it) => (whole = new PortProbe(it)),
  );
  const { network, inputsFor, count } = openWorkload(parameters, workload, files);
  whole.measure(() =>
    runNetwork(network, inputsFor(sequence(count)), (...call) => chip.run(...call).outputs),
  );

  const sampled = new PortProbe(top);
  sampleChip(sampled, parameters, workload, files);
  expect(sampled.cycles).toBeLessThan(whole.cycles / 20);
  const expected = whole.togglesByPort();
  const ratios = sampled.togglesByPort().map((toggles, port) => toggles / expected[port]!);
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.05);
});
