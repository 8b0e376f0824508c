import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { Workbench } from '../../testing/physical.ts';
import { analysed } from '../../testing/power.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { verilogRuns } from '../../testing/verilog.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';

afterAll(stopIdleJobProcesses);
afterEach(() => vi.unstubAllEnvs());

const bench = new Workbench(scratchFolder());
const { synthesised } = verilogRuns(bench);

/** Its RTL must give the vectors' values, and `activity` holds its netlist to its RTL. */
async function built(body: string, rows: string[], flow: object = {}) {
  const source = `module top (input clk, input [1:0] op, input [7:0] a, d, output reg [7:0] q);
    ${body} endmodule`;
  const vectors = ['op,a,d,q', ...rows].join('\n');
  const { simulate, synthesize, netlist } = await synthesised(source, {
    vectors,
    workload: { latency: 1 },
    flow: { glitches: false, ...flow },
  });
  expect(simulate!.metrics.mismatches).toBe(0);
  return {
    ...synthesize!,
    macros: netlist.match(/(?<=^ +)ram_\w+/gm) ?? [],
    flipFlops: netlist.match(/DFF\w*_X/g)?.length ?? 0,
  };
}

it('makes one port of writes that exclude each other', async () => {
  const { macros } = await built(
    `reg [7:0] m [0:63];
    always @(posedge clk) begin
      case (op) 1: m[a[5:0]] <= d; 2: m[a[5:0]] <= ~d; 3: m[d[5:0]] <= 7; endcase
      q <= m[a[5:0]];
    end`,
    ['1,1,9,0', '2,2,1,0', '3,1,3,9', '0,2,0,254', '0,3,0,7'],
  );
  expect(macros).toEqual(['ram_64x8_rw']);
});

it('makes single-port RAMs of lanes that are never read and written at once', async () => {
  const synthesize = await built(
    `reg [7:0] m [0:255];
    always @(posedge clk)
      if (op == 0) q <= m[a];
      else begin if (op[0]) m[a][3:0] <= d[3:0]; if (op[1]) m[a][7:4] <= d[7:4]; end`,
    ['3,1,0x12,0', '0,1,0,0x12', '2,1,0xFF,0x12', '0,2,0,0', '0,1,0,0xF2'],
  );
  const { macros, metrics } = synthesize;
  expect(macros).toEqual(['ram_256x4_rw0', 'ram_256x4_rw0']);
  expect(metrics.macro_area_um2).toBeCloseTo(2 * (0.53 * 1024 + 3.5 * 32), 2);
  // An access takes 0.038 × 1024^0.19 = 0.142 ns, and a third more with a second port.
  const { delay_ns } = (await analysed(bench, { synthesize })).metrics;
  expect(delay_ns).toBeGreaterThan(0.142);
  expect(delay_ns).toBeLessThan(0.189);
});

it('keeps initial values and words without changing how the rest is built', async () => {
  const { macros, flipFlops } = await built(
    `reg [7:0] m [0:63], zeros [0:127], held; reg odd = 1;
    initial begin m[3] = 40; for (int i = 0; i < 128; i++) zeros[i] = 0; end
    always @(posedge clk) begin
      odd <= !odd;
      if (op[0]) m[a[5:0]] <= d;
      if (op[1]) zeros[a[6:0]] <= d;
      held <= zeros[a[6:0]];
    end
    always @* q = m[a[5:0]] + held + odd;`,
    ['0,3,0,40', '1,3,5,6', '2,3,9,5', '0,3,0,15', '0,3,0,14'],
  );
  expect([macros.sort(), flipFlops]).toEqual([['ram_128x8_rw', 'ram_64x8_aw'], 1]);
});

it('keeps the zeros of a memory to which only ones are written', async () => {
  const { flipFlops } = await built(
    `reg seen [0:3];
    initial for (int i = 0; i < 4; i++) seen[i] = 0;
    always @(posedge clk) begin if (op[0]) seen[a[1:0]] <= 1; q <= seen[a[1:0]]; end`,
    ['1,2,0,0', '0,2,0,1', '0,3,0,0'],
  );
  expect(flipFlops).toBe(4 + 1);
});

it('makes a macro whatever the addresses, and keeps a reset read register outside', async () => {
  const { macros, flipFlops } = await built(
    `reg [7:0] m [4:67];
    always @(posedge clk) if (op[0]) m[a] <= d;
    always @(posedge clk, posedge op[1]) if (op[1]) q <= 1; else q <= m[{2'b01, a[3:0]} - 8'd12];`,
    ['1,4,7,x', '1,68,9,x', '1,132,9,x', '0,0,0,7', '0,0,0,x', '2,0,0,1'],
  );
  expect([macros, flipFlops]).toEqual([['ram_64x8_aw'], 8]);
});

const small = { macro_min_words: 8, macro_min_bits: 16 };
const file = (clearing: string) => `reg [1:0] m [0:15];
  always @(posedge clk) begin if (op[0]) m[a[3:0]] <= d; ${clearing} q <= m[a[3:0]]; end`;
const rows = ['1,2,3,0', '2,2,0,3', '0,2,0,x'];

it("follows the user's threshold, but builds flip-flops in place of a macro of many ports", async () => {
  expect((await built(file(''), rows)).macros).toEqual([]);
  expect((await built(file(''), rows, small)).macros).toEqual(['ram_16x2_rw']);
  const cleared = await built(
    file('if (op[1]) for (int i = 0; i < 16; i++) m[i] <= 0;'),
    rows,
    small,
  );
  expect([cleared.macros, cleared.flipFlops]).toEqual([[], 17 * 2]);
  expect(bench.text(cleared, 'area.rpt')).toMatch(/Memory in flip-flops[^]*\.m\W+16\W+2\W/);
});

it.each([
  ['', 'flip-flops, as the PDK has no memory_scale'],
  ['memory_scale: { area: 50, delay: 1, energy: 1, leakage: 1 }', undefined],
])('builds flip-flops where the manifest says %j', async (scale, method) => {
  const folder = scratchFolder();
  writeToyPdk(folder);
  const manifest = join(folder, 'toy.yaml');
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace(/^memory_scale.*/m, scale));
  vi.stubEnv('RIDGELINE_PDKS', folder);
  const { macros, methods } = await built(file(''), rows, { ...small, pdk: 'toy.yaml' });
  expect([macros, methods.memory]).toEqual([[], method]);
});
