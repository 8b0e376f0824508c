import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import type { JsonObject } from '../../common/json.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import { cycleEnergy } from '../../flow/power/power.ts';
import { Workbench } from '../../testing/physical.ts';
import { timedNetlist } from '../../testing/power.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { divider, half, twoInverters } from '../../testing/toy-netlists.ts';
import { toyManifest, writeToyPdk } from '../../testing/toy-pdk.ts';
import { StaleUpstream } from '../jobs/run.ts';
import { analyze } from './analyze.ts';

const bench = new Workbench(scratchFolder());

function usePdk(edit?: (liberty: string) => string, manifest?: string): void {
  const folder = scratchFolder();
  writeToyPdk(folder, edit, manifest);
  vi.stubEnv('RIDGELINE_PDKS', folder);
}
beforeEach(() => usePdk());
afterEach(() => vi.unstubAllEnvs());

const outputOf = (data: JsonObject, artifacts = {}): StepOutput => ({
  metrics: { area_um2: 50 },
  methods: {},
  artifacts,
  data,
});

/** The energy is always that of the two inverters. */
async function run(
  verilog: string,
  { clock_ns, blocks }: { clock_ns?: number; blocks?: JsonObject[] } = {},
) {
  const energy = cycleEnergy(await timedNetlist(twoInverters, { pdk: 'toy.yaml', areaUm2: 50 }));
  const artifacts = { 'netlist.v': await bench.artifacts.put(verilog) };
  const upstream = {
    synthesize: outputOf({ top: 'chip', macros: [], blocks }, artifacts),
    activity: outputOf({ energy }),
  };
  return bench.run(analyze, upstream, { pdk: 'toy.yaml', clock_ns });
}

describe('analyze, on a library of round numbers', () => {
  it('times a combinational path from a driven input to a loaded output', async () => {
    const { metrics, data, methods } = await run(twoInverters);
    // The input's driver takes 2 ps for 2 fF; then 10 + 2, and 10 + 4 into two buffers.
    expect(metrics.delay_ns).toBeCloseTo(0.028, 5);
    expect(metrics.slack_ns).toBeUndefined();
    expect(data.period_ns).toBe(metrics.delay_ns);
    expect(methods).toEqual({ power: 'default', clock_tree: 'estimated' });
  });

  it('gives slack and power at a clock, and analyses once for all clocks', async () => {
    const { metrics } = await run(twoInverters, { clock_ns: 2 });
    expect(metrics.slack_ns).toBeCloseTo(1.972, 5);
    // 0.2 toggles in 2 ns, each of ½ × 6 fF × 1 V² + 2 × 1 fJ, make 0.5 µW. 2 µW leak.
    expect(metrics.power_mw).toBeCloseTo(0.0025, 7);
    expect(metrics.leakage_mw).toBeCloseTo(0.002, 7);

    const runs = () => bench.log.split('outlines.lef').length - 1;
    const before = runs();
    expect(before).toBeGreaterThan(0);
    const missed = await run(twoInverters, { clock_ns: 0.02 });
    expect(missed.metrics.slack_ns).toBeCloseTo(-0.008, 5);
    expect(missed.metrics.power_mw).toBeCloseTo(0.052, 6);
    expect(runs()).toBe(before);
  });

  it('times a path through the blocks of a composed design', async () => {
    const pins = [
      { name: 'A', direction: 'input', width: 1 },
      { name: 'Y', direction: 'output', width: 1 },
    ];
    const block = { name: 'half', verilog: await bench.artifacts.put(half), instances: 2, pins };
    const { metrics, methods } = await run(twoInverters.replaceAll('INV', 'half'), {
      blocks: [block],
    });
    expect(metrics.delay_ns).toBeCloseTo(0.028, 5);
    expect(methods.figures).toBe('composed');
  });

  it("counts a register's clock-to-output and setup times", async () => {
    const { metrics } = await run(divider);
    expect(metrics.delay_ns).toBeCloseTo((50 + 6 + (10 + 2) + 30) / 1000, 5);
  });

  it('has a point start over whose activity an earlier release found', async () => {
    const upstream = { synthesize: outputOf({}), activity: outputOf({ cycles: 4 }) };
    await expect(bench.run(analyze, upstream, { pdk: 'toy.yaml' })).rejects.toBeInstanceOf(
      StaleUpstream,
    );
  });

  it('refuses a net without a driver, and a loop', async () => {
    await expect(run(twoInverters.replace(', .Y(n)', ''))).rejects.toThrow('nets without a driver');
    const ring = twoInverters.replace('INV first (.A(a),', 'NAND first (.A(a), .B(y),');
    await expect(run(ring)).rejects.toThrow('combinational loop');
  });

  it.each([
    ['leakage power for cell INV', 'cell_leakage_power : 1000000;', ''],
    ['internal power for cell INV', 'internal_power', 'other'],
    ['input capacitance for cell INV', 'capacitance : 0.002;', ''],
    ['delay for cell INV', 'timing ()', 'other ()'],
    ['setup time for cell DFF', 'setup_rising', 'hold_rising'],
  ])('fails where the library gives no %s', async (figure, text, replacement) => {
    usePdk((liberty) => liberty.replaceAll(text, replacement));
    await expect(run(divider)).rejects.toThrow(`The library gives no ${figure}`);
  });

  it('fails on an implausible figure', async () => {
    usePdk((liberty) => liberty.replace('"1ps"', '"1ms"'));
    await expect(run(twoInverters)).rejects.toThrow(/The delay, .* ns, is implausible/);
  });
});

describe('libraries that mean the same', () => {
  const stating = (text: string) => (liberty: string) =>
    liberty.replace('nom_voltage : 1;', `nom_voltage : 1; ${text}`);
  const kFactors = ['cell_rise', 'cell_fall']
    .map((figure) => `k_process_${figure} : 0.5; k_temp_${figure} : 0.002;`)
    .join(' ');
  const nominal = `nom_process : 1; nom_temperature : 25; ${kFactors}`;
  const named = (conditions: string) =>
    `${nominal} operating_conditions (op) { ${conditions} } default_operating_conditions : op;`;

  it.each([
    ['no default conditions', nominal, 0.028],
    ['no nominal ones either', kFactors, 0.028],
    ['conditions that give only the voltage', named('voltage : 1;'), 0.028],
    ['conditions 50 degrees above nominal', named('process : 1; temperature : 75;'), 0.028 * 1.1],
  ])('are derated by k-factors only away from nominal: %s', async (_, text, delayNs) => {
    usePdk(stating(text));
    expect((await run(twoInverters)).metrics.delay_ns).toBeCloseTo(delayNs, 5);
  });

  const model = (name: string, length: number) =>
    `wire_load (${name}) { capacitance : 0.001; resistance : 0; slope : 2; fanout_length (1, ${length}); }`;
  const models = model('small', 1) + model('fitting', 3) + model('large', 9);
  const ranges =
    'wire_load_from_area (0, 10, small); wire_load_from_area (10, 100, fitting); wire_load_from_area (100, 900, large);';
  const selection = `${models} wire_load_selection (by_area) { ${ranges} } default_wire_load_selection : by_area;`;

  it.each([
    ['a default model', `${models} default_wire_load : fitting;`, ''],
    ['a selection by area', selection, ''],
    ['a selection and a default', `${selection} default_wire_load : small;`, ''],
    ['the manifest', `${models} default_wire_load : large;`, 'wire_load: { ff: 1, ff_per_pin: 2 }'],
  ])('have the same wires from %s', async (_, text, setting) => {
    usePdk(stating(text), toyManifest + setting);
    const { metrics } = await run(twoInverters, { clock_ns: 2 });
    // 3 fF more on each of three nets, two of which the chip drives.
    expect(metrics.delay_ns).toBeCloseTo(0.028 + 0.009, 5);
    expect(metrics.power_mw).toBeCloseTo(0.0025 + 0.0003, 7);
  });
});
