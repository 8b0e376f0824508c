import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import type { StepOutput } from '../../explore/point/step.ts';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { pinBits } from '../../flow/formats/lef.ts';
import { type Macro, macroPins, makeMacro } from '../../flow/memory/macro.ts';
import { analyze } from './analyze.ts';

const bench = new Workbench(scratchFolder());

function usePdk(edit?: (liberty: string) => string): void {
  const folder = scratchFolder();
  writeToyPdk(folder, edit);
  vi.stubEnv('RIDGELINE_PDKS', folder);
}
beforeEach(() => usePdk());
afterEach(() => vi.unstubAllEnvs());

async function stored(name: string, text: string, data = {}): Promise<StepOutput> {
  return { metrics: {}, methods: {}, artifacts: { [name]: await bench.artifacts.put(text) }, data };
}

async function run(
  verilog: string,
  options: { clock_ns?: number; saif?: string; macros?: Macro[] } = {},
) {
  const { clock_ns, saif, macros = [] } = options;
  const upstream = {
    synthesize: await stored('netlist.v', verilog, { top: 'chip', macros }),
    activity: saif === undefined ? undefined : await stored('activity.saif', saif),
  };
  return bench.run(analyze, upstream, { pdk: 'toy.yaml', clock_ns });
}

/** For each cell and pin: cycles at 1 and toggles, of 100 cycles. */
function saifOf(cells: Record<string, Record<string, [high: number, toggles: number]>>): string {
  const instances = Object.entries(cells).map(([cell, pins]) => {
    const nets = Object.entries(pins).map(
      ([pin, [high, toggles]]) => `(${pin} (T0 ${100 - high}) (T1 ${high}) (TC ${toggles}))`,
    );
    return `(INSTANCE ${cell} (NET ${nets.join(' ')}))`;
  });
  return `(SAIFILE (SAIFVERSION "2.0") (DIVIDER /) (TIMESCALE 1 ns) (DURATION 100)
    (INSTANCE top ${instances.join('\n')}))`;
}

const twoInverters = `module chip (a, y);
  input a;
  output y;
  wire n;
  INV first (.A(a), .Y(n));
  INV second (.A(n), .Y(y));
endmodule`;

const divider = `module chip (clk, y);
  input clk;
  output y;
  wire n, unused;
  DFF state (.CK(clk), .D(n), .Q(y), .QN(unused));
  INV flip (.A(y), .Y(n));
endmodule`;

const macro = makeMacro({ words: 512, width: 1, reads: ['sync'], writes: 1 });
const withMacro = `module chip (clk, address, read, write, data, y);
  input clk, read, write, data;
  input [8:0] address;
  output y;
  ${macro.name} ram (.clk(clk), .r0_addr(address), .r0_en(read), .r0_data(y),
    .w0_addr(address), .w0_en(write), .w0_data(data));
endmodule`;
const idleMacro = Object.fromEntries(
  macroPins(macro)
    .slice(1)
    .flatMap(pinBits)
    .map((pin): [string, [number, number]] => [pin.replace(/[[\]]/g, '\\$&'), [0, 0]]),
);

describe('analyze, on a library of round numbers', () => {
  it('times a combinational path from a driven input to a loaded output', async () => {
    const { metrics, data, methods } = await run(twoInverters);
    // The input's driver takes 2 ps for 2 fF; then 10 + 2, and 10 + 4 into two buffers.
    expect(metrics.delay_ns).toBeCloseTo(0.028, 5);
    expect(metrics.slack_ns).toBeUndefined();
    expect(data.period_ns).toBe(metrics.delay_ns);
    expect(methods).toEqual({ power: 'default' });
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

  it('counts the nets that the blocks of a composed design drive', async () => {
    const block = {
      name: 'half',
      verilog: await bench.artifacts.put(
        'module half (A, Y);\n  input A;\n  output Y;\n  INV only (.A(A), .Y(Y));\nendmodule',
      ),
      instances: 2,
      pins: [
        { name: 'A', direction: 'input', width: 1 },
        { name: 'Y', direction: 'output', width: 1 },
      ],
    };
    const frame = twoInverters.replaceAll('INV', 'half');
    const synthesize = await stored('netlist.v', frame, {
      top: 'chip',
      macros: [],
      blocks: [block],
    });
    const { metrics } = await bench.run(analyze, { synthesize }, { pdk: 'toy.yaml', clock_ns: 2 });
    // As for the two inverters in one netlist.
    expect(metrics.power_mw).toBeCloseTo(0.0025, 7);
  });

  it("counts a register's clock-to-output and setup times, and all of its clock energy", async () => {
    const busy: [number, number] = [50, 100];
    const saif = saifOf({ state: { D: busy, Q: busy, QN: busy }, flip: { A: busy, Y: busy } });
    const { metrics, methods } = await run(divider, { clock_ns: 1, saif });
    expect(metrics.delay_ns).toBeCloseTo((50 + 6 + (10 + 2) + 30) / 1000, 5);
    // A cycle: 2 × 4 fJ on the clock pin, 3 × 1 fJ inside, ½ × 8 fF on the nets. 2 µW leak.
    expect(metrics.power_mw).toBeCloseTo(0.017, 6);
    expect(metrics.annotated_nets).toBe(1);
    expect(methods).toEqual({ power: 'simulated' });
  });

  it("follows a macro's enables", async () => {
    const dynamicMw = async (reads: number, writes: number) => {
      const saif = saifOf({ ram: { ...idleMacro, r0_en: [reads, 2], w0_en: [writes, 2] } });
      const { metrics } = await run(withMacro, { clock_ns: 1, saif, macros: [macro] });
      expect(metrics.macro_power_mw).toBe(metrics.power_mw);
      return metrics.power_mw! - metrics.leakage_mw!;
    };
    // An access takes 2.6 × 1 × 512^0.55 × 4/3 = 107.2 fJ.
    expect(await dynamicMw(100, 25)).toBeCloseTo(1.25 * 0.1072, 3);
    expect(await dynamicMw(0, 0)).toBeCloseTo(0, 6);
  });

  it('counts a read enable that is tied high', async () => {
    const saif = saifOf({ ram: { ...idleMacro, r0_en: [100, 0] }, tie: { Y: [100, 0] } });
    const verilog = withMacro
      .replace('r0_en(read)', 'r0_en(on)')
      .replace('endmodule', '  HIGH tie (.Y(on));\nendmodule');
    const { metrics } = await run(verilog, { clock_ns: 1, saif, macros: [macro] });
    expect(metrics.power_mw! - metrics.leakage_mw!).toBeCloseTo(0.1072, 3);
  });

  it('uses the activity of registers however far from an input', async () => {
    const stages = Array.from({ length: 80 }, (_, index) => index);
    const net = (index: number) => (index === 0 ? 'a' : index === 80 ? 'y' : `n${index}`);
    const verilog = `module chip (clk, a, y);\n  input clk, a;\n  output y;
${stages.map((index) => `  DFF s${index} (.CK(clk), .D(${net(index)}), .Q(${net(index + 1)}));`).join('\n')}
endmodule`;
    const busy: [number, number] = [50, 100];
    const saif = saifOf(
      Object.fromEntries(stages.map((index) => [`s${index}`, { D: busy, Q: busy, QN: busy }])),
    );
    const { metrics } = await run(verilog, { clock_ns: 1, saif });
    // Each: 8 fJ of clock, 2 fJ inside, ½ × 2 fF, and 1 µW. The output's load is 2 fF more.
    expect(metrics.power_mw).toBeCloseTo((80 * 12 + 1) / 1000, 5);
  });

  it('refuses activity that misses part of the netlist', async () => {
    const saif = saifOf({ first: { A: [50, 10], Y: [50, 10] } });
    await expect(run(twoInverters, { saif })).rejects.toThrow('covers 50.0% of the nets');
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
