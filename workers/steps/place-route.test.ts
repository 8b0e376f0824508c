import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import type { StepOutput } from '../../explore/point/step.ts';
import { containerEnvironment } from '../../testing/eda-image.ts';
import { type FlowSettings, Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { parseDef } from '../../flow/formats/def.ts';
import { parseNetlist } from '../../flow/formats/netlist.ts';
import { analysed } from '../../testing/power.ts';
import { placeRoute } from './place-route.ts';
import { synthesize } from './synthesize.ts';

const container = await containerEnvironment();
afterEach(() => vi.unstubAllEnvs());

const accumulator = `module chip (input clk, input [3:0] a, output reg [3:0] sum);
  always @(posedge clk) sum <= sum + a;
endmodule`;

/** Every step on a bench of its own, so that no result is shared with another run. */
async function layOut(verilog: string, flow: FlowSettings) {
  const bench = new Workbench(scratchFolder());
  const mapped = await bench.run(
    synthesize,
    { elaborate: await bench.elaborated(verilog, 'chip') },
    flow,
  );
  const layout = await bench.run(placeRoute, { synthesize: mapped }, flow);
  const analysis = await analysed(bench, { synthesize: mapped, place_route: layout }, flow);
  return { bench, mapped, layout, analysis };
}

function useContainer(): void {
  for (const [name, value] of Object.entries(container ?? {})) vi.stubEnv(name, value);
}

describe('depth place', () => {
  let native: Awaited<ReturnType<typeof layOut>>;
  beforeAll(async () => {
    native = await layOut(accumulator, { depth: 'place', utilization: 0.3 });
  });

  it('aims at the delay after synthesis, and records it', async () => {
    const { bench, mapped, layout, analysis } = native;
    const { delay_ns } = (await analysed(bench, { synthesize: mapped })).metrics;
    expect(layout.metrics.target_ns).toBe(delay_ns);
    expect(analysis.metrics.slack_ns).toBeUndefined();
    expect(layout.metrics.drc_violations).toBeUndefined();
  });

  it('sizes the die by the utilisation, and adds a clock tree', () => {
    const { bench, mapped, layout } = native;
    const coreSide = Math.sqrt(mapped.metrics.area_um2! / 0.3);
    // A margin of one 1.4 µm row all round, and at most another row of rounding.
    expect(Math.sqrt(layout.metrics.die_area_um2!) - coreSide).toBeGreaterThan(2.8);
    expect(Math.sqrt(layout.metrics.die_area_um2!) - coreSide).toBeLessThan(4.2);
    expect(layout.metrics.area_um2).toBeGreaterThan(mapped.metrics.area_um2!);
    expect(bench.text(layout, 'layout.svg')).toMatch(/flip-flops \(4\)[^]*clock \(\d+\)/);
  });

  it("keeps the RTL's ports", () => {
    const portsOf = (output: StepOutput) =>
      parseNetlist(native.bench.text(output, 'netlist.v')).ports;
    expect(portsOf(native.layout)).toEqual(expect.arrayContaining(portsOf(native.mapped)));
    expect(native.bench.text(native.layout, 'netlist.v')).not.toContain('VDD');
  });

  it('is timed from its stored files as OpenROAD timed it in place', () => {
    const { bench, layout, analysis } = native;
    const slack = Number(/worst slack max (\S+)/.exec(bench.text(layout, 'layout.rpt'))![1]);
    expect(analysis.metrics.delay_ns).toBeCloseTo(layout.metrics.target_ns! - slack, 3);
  });

  it.skipIf(!container)('gives the same metrics and files in a container', async () => {
    useContainer();
    const contained = await layOut(accumulator, { depth: 'place', utilization: 0.3 });
    for (const step of ['mapped', 'layout', 'analysis'] as const) {
      expect(native[step].runtime?.runner).toBe('native');
      expect(contained[step].runtime?.runner).not.toBe('native');
      expect(contained[step].metrics).toEqual(native[step].metrics);
      expect(contained[step].artifacts).toEqual(native[step].artifacts);
    }
  });

  it('is refused for a PDK without a layout section or without wire parasitics', async () => {
    const folder = scratchFolder();
    writeToyPdk(folder);
    vi.stubEnv('RIDGELINE_PDKS', folder);
    const run = (pdk: string) =>
      native.bench.run(
        placeRoute,
        { synthesize: native.mapped },
        { depth: 'place', pdk, clock_ns: 1 },
      );
    await expect(run('toy.yaml')).rejects.toThrow('PDK toy.yaml has no layout section');

    const stripe = { layer: 'm1', width: 1, pitch: 10 };
    const layout = {
      lef: 'toy.lef',
      site: 'core',
      clock_buffers: ['BUF'],
      signal_layers: ['m1', 'm1'],
      pin_layers: { horizontal: 'm1', vertical: 'm1' },
      wire_layers: { signal: 'm1', clock: 'm1' },
      power: {
        power_pins: ['VDD'],
        ground_pins: ['VSS'],
        rails: [{ layer: 'm1', width: 1 }],
        stripes: [stripe, stripe],
      },
    };
    writeFileSync(join(folder, 'toy.lef'), 'LAYER m1\n  TYPE ROUTING ;\n  PITCH 1 ;\nEND m1\n');
    writeFileSync(
      join(folder, 'bare.json'),
      JSON.stringify({ liberty: 'toy gates.lib', buffer: 'BUF', layout }),
    );
    await expect(run('bare.json')).rejects.toThrow('no resistance and capacitance for m1');
  });
});

it('places combinational logic, which has no clock tree', async () => {
  const nand = 'module chip (input a, b, output y); assign y = ~(a & b); endmodule';
  const { layout, analysis } = await layOut(nand, { depth: 'place', clock_ns: 1 });
  expect(layout.metrics).toMatchObject({ area_um2: 0.798, cells: 1, target_ns: 1 });
  // NAND2_X1's tables give 16 to 24 ps into this load.
  expect(analysis.metrics.delay_ns).toBeGreaterThan(0.015);
  expect(analysis.metrics.delay_ns).toBeLessThan(0.035);
});

it('misses a clock that is out of reach, and grows the core for the repairs', async () => {
  // Spelt in gates, since the library's adder cell has only one size.
  const adder = `module chip (input [11:0] a, b, output [11:0] y);
    wire [12:0] carries = {a & b | (a ^ b) & carries[11:0], 1'b0};
    assign y = a ^ b ^ carries;
  endmodule`;
  const { mapped, layout, analysis } = await layOut(adder, {
    depth: 'place',
    clock_ns: 0.05,
    utilization: 0.7,
  });
  expect(layout.metrics.area_um2).toBeGreaterThan(mapped.metrics.area_um2! / 0.7);
  expect(analysis.metrics.slack_ns).toBeLessThan(0);
});

it('places a macro under the power grid', async () => {
  const { bench, mapped, layout, analysis } = await layOut(
    `module chip (input clk, write, input [5:0] address, input [7:0] data, output reg [7:0] y);
      reg [7:0] words [0:63];
      reg [7:0] word;
      always @(posedge clk) begin
        if (write) words[address] <= data;
        word <= words[address];
        y <= ~word;
      end
    endmodule`,
    { depth: 'place', clock_ns: 1, utilization: 0.3 },
  );
  const { components } = parseDef(bench.text(layout, 'layout.def'));
  expect(components.filter(({ type }) => type === 'ram_64x8_rw')).toHaveLength(1);
  expect(layout.metrics.macro_area_um2).toBe(mapped.metrics.macro_area_um2);
  expect(analysis.metrics.slack_ns).toBeGreaterThan(0);
  expect(analysis.metrics.macro_power_mw).toBeLessThan(analysis.metrics.power_mw!);
});

it.skipIf(!container)('routes a small unit with no DRC violation in a container', async () => {
  useContainer();
  const { bench, layout, analysis } = await layOut(accumulator, {
    depth: 'route',
    clock_ns: 1,
    utilization: 0.3,
  });
  expect(layout.runtime?.runner).not.toBe('native');
  expect(layout.metrics.drc_violations).toBe(0);
  expect(bench.text(layout, 'drc.rpt')).toBe('');
  expect(analysis.metrics.slack_ns).toBeGreaterThan(0);

  // The wires in the DEF file, summed apart from the router's own count.
  const { signalWires } = parseDef(bench.text(layout, 'layout.def'));
  const drawn = signalWires.reduce(
    (sum, { points: [from, to] }) => sum + Math.hypot(to![0] - from![0], to![1] - from![1]),
    0,
  );
  expect(drawn).toBeGreaterThan(20);
  expect(layout.metrics.wirelength_um! / drawn).toBeCloseTo(1, 1);
});
