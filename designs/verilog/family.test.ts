import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { type Files, type Given, verilogRuns } from '../../testing/verilog.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';

afterAll(stopIdleJobProcesses);

const folder = scratchFolder();
const bench = new Workbench(folder);
const { admit, measure, synthesised } = verilogRuns(bench);

const refusal = (message: string | RegExp) => ({
  failure: { kind: 'invalid', message: expect.stringMatching(message) as string },
});

it('builds SystemVerilog with packages, includes, defines and parameters of every kind', async () => {
  const sources = {
    'inc/ops.svh': '`define SCALE(x) ((x) * `GAIN)',
    'ops.sv': 'package ops; typedef enum {ADD, SUB} op_t; endpackage',
    'rom.hex': '01 02 03 F4',
    'rtl/old.v':
      'module old(input [1:0] logic, output [1:0] final); assign final = logic; endmodule',
    'rtl/top.sv': `\`include "ops.svh"
      module top #(parameter ops::op_t OP = ops::ADD, parameter MODE = "off", FILE = "", BIG = 0, ON = 0)
        (input clock, rst, input [1:0] at, output logic signed [15:0] y, output [39:0] big);
        logic [7:0] rom [4];
        wire [1:0] address;
        old u (at, address);
        initial if (FILE != "") $readmemh(FILE, rom);
        assign big = ON && MODE == "fast" ? BIG : 0;
        always_ff @(posedge clock or posedge rst)
          if (rst) y <= 7; else y <= #1 OP == ops::SUB ? y - \`SCALE(rom[address]) : 0;
      endmodule`,
  };
  const { metrics } = await measure(sources, {
    defines: { GAIN: 2 },
    parameters: { OP: 'ops::SUB', MODE: 'fast', FILE: 'rom.hex', BIG: 2 ** 35, ON: true },
    vectors: `at,y,big\n0,5,${2 ** 35}\n2,0xFFFF,\n3,0xFE17,\n`,
    workload: { reset: { rst: 1 }, latency: 1 },
  });
  expect(metrics).toEqual({ error: 0, mismatches: 0, cycles: 4 });
});

it('maps asynchronous resets and byte enables as written, to a netlist that runs the vectors', async () => {
  const source = `module top (input clk_i, rst_ni, input [1:0] we, input [8:0] at, input [15:0] d,
      output logic [15:0] q, output logic [0:2] \\count! , output logic picked);
    logic [15:0] words [512];
    always_ff @(posedge clk_i) begin
      for (int i = 0; i < 2; i++) if (we[i]) words[at][8*i +: 8] <= d[8*i +: 8];
      q <= words[at];
    end
    always_ff @(posedge clk_i, negedge rst_ni) if (!rst_ni) \\count! <= 1; else \\count! <= \\count! + 1;
    always_comb case (we) 0: picked = d[at]; 1: picked = d[1]; default: picked = 'x; endcase
  endmodule`;
  const { netlist, simulate, synthesize, activity } = await synthesised(source, {
    vectors: 'we,at,d,q,count!\n3,5,0x1234,,1\n1,5,0xFFFF,,2\n0,5,,0x1234,3\n0,99,,0x12FF,4',
    workload: { reset: { rst_ni: 0 } },
  });
  expect(simulate!.metrics.error).toBe(0);
  expect(netlist.match(/DFF[RS]_X/g)).toHaveLength(3);
  expect(synthesize!.data.macros).toMatchObject([
    { words: 512, width: 8, reads: ['sync'], writes: 1 },
  ]);
  expect(activity!.data.cycles).toBe(4);
});

it('keeps initial values in the netlist, and says so', async () => {
  const source = `module top (input clk, rst, output reg [2:0] n = 5);
    always @(posedge clk) n <= rst ? 0 : n + 1; endmodule`;
  const { simulate, activity } = await synthesised(source, { vectors: 'rst,n\n0,5\n1,6\n0,0' });
  expect(simulate).toMatchObject({
    metrics: { error: 0 },
    methods: { initial_values: 'built from gates' },
  });
  expect(activity!.data.cycles).toBe(3);
});

it('infers no latch from a case that is complete, or marked as full', async () => {
  const source = `module top (input [1:0] s, output reg x, y, z);
    always @* (* parallel_case, full_case *) case (s) 0: x = 1; 1: x = 0; endcase
    always @* case (s) // synopsys full_case
      0: y = 0; 1: y = 1; endcase
    always @* case (s[0]) 1'b0: z = s[1]; 1'b1: z = 1; endcase endmodule`;
  const { metrics } = await measure({ 'top.v': source }, { vectors: 's,x,y,z\n0,1,0,0\n1,0,1,1' });
  expect(metrics.mismatches).toBe(0);
});

it('knows a signed output however it is declared, and compiles an included file once', async () => {
  const sources = {
    'minus.sv': 'module minus (output [7:0] y); assign y = -1; endmodule',
    'top.sv': `\`include "minus.sv"
      typedef logic signed [7:0] sample_t;
      module top (a, b, c, d, e);
        output sample_t a; output [7:0] b; reg signed [7:0] b; output int unsigned c; output byte d;
        output logic [1:0] e [2];
        task t (output unrelated); unrelated = 0; endtask
        minus u (a); always @* b = a; assign c = -1, e = '{0, 0};
        \`ifndef SYNTHESIS assign d = -1; \`endif
      endmodule`,
  };
  const { artifacts } = await measure(sources, {
    vectors: 'a,b,c,d\n1,1,1,1',
    defines: { SYNTHESIS: false },
  });
  expect(String(artifacts!['mismatches.csv']).match(/-?\d+$/gm)).toEqual([
    '-1',
    '-1',
    '4294967295',
    '-1',
  ]);
});

it('counts an unchecked result, and no empty one, when results come with valid', async () => {
  const source = `module top (input clk, go, input [3:0] a, output reg done, output reg [3:0] y);
    always @(posedge clk) {done, y} <= {go, a}; endmodule`;
  const workload = { valid: 'done' };
  const { metrics } = await measure(source, { vectors: 'go,a,y\n1,1,x\n0,2,\n1,3,3', workload });
  expect(metrics).toEqual({ error: 0, mismatches: 0, cycles: 4 });
  await expect(measure(source, { vectors: 'go,a\n1,1', workload })).rejects.toThrow(
    "needs an output's column",
  );
});

it('takes no text for a parameter that is no string', async () => {
  const source = 'module top #(parameter ops::op_t OP = ops::ADD) (); endmodule';
  await expect(admit(source, { parameters: { OP: 'SUB' } })).rejects.toThrow(
    'a name with its package',
  );
});

const doubler = `module top #(parameter W = 4) (input [W-1:0] a, output signed [W-1:0] y);
  localparam L = 2; assign y = a * L; endmodule`;

it('measures the relative error, and lists the mismatches', async () => {
  const output = await measure(doubler, { vectors: 'cycle,a,y\n0,3,6\n1,4,8\n2,1,x' });
  expect(output.metrics).toEqual({ error: 16 / 10, mismatches: 1, cycles: 3 });
  expect(output.artifacts!['mismatches.csv']).toContain('\n3,1,y,8,-8\n');
});

it('offers the objectives that the vectors can give', async () => {
  const objectivesWith = async (vectors?: string) =>
    (await admit(doubler, { vectors })).objectives.join();
  expect(await objectivesWith()).toBe('area_um2,delay_ns');
  expect(await objectivesWith('a\n1')).toBe('area_um2,delay_ns,energy_uj');
  expect(await objectivesWith('a,y\n1,2')).toBe('error,area_um2,delay_ns,energy_uj');
});

it.each<[Given, string]>([
  [{ parameters: { WIDTH: 4 } }, 'parameters.WIDTH: is not among the parameters of verilog: W'],
  [{ parameters: { L: 4 } }, 'parameters.L: is not among'],
  [{ parameters: { W: 'wide' } }, 'parameters.W: must be a number'],
  [{ top: 'tip' }, 'top: must be a module of the sources: top (got "tip")'],
  [{ top: undefined }, 'top: must be text'],
  [{ workload: { latency: 1 } }, 'workload.latency: needs workload.vectors'],
  [{ design: 'float-unit' }, 'sources: is for the design verilog'],
])('refuses %j at submission', async (given, message) => {
  await expect(admit(doubler, given)).rejects.toThrow(message);
});

it.each<[string | Files, Given, string | RegExp]>([
  [
    { 'top.v': 'module top;\n`include "x/y.vh"\nendmodule', 'x/y.vh': '\n\nwire a b c;' },
    {},
    /^x\/y.vh:3: /,
  ],
  [
    'module top(output y);\n/*\n*/ assign y = 1 +;\nendmodule',
    {},
    /^top.sv:3: expected expression/,
  ],
  ['module top(output y);\n vendor_pll u (y);\nendmodule', {}, /^top.sv:2: .*vendor_pll/],
  [
    'module top(input e, d, output reg q);\n always @* if (e) q = d;\nendmodule',
    {},
    /a latch: top.sv:2/,
  ],
  [
    'module top(input a, b, output reg p, q); always @(posedge a) p <= q; always @(posedge b) q <= !p; endmodule',
    {},
    'a second clock',
  ],
  [
    '`define P parameter W = 1\nmodule top #(`P) (); endmodule',
    { parameters: { X: 1 } },
    'parameters.X: is not known; the keys here are W',
  ],
  [
    'module top(input clk, output reg q);\n part u (.clk(clck));\n always @(posedge clck) q <= !q;\nendmodule module part(input clk); endmodule',
    {},
    'an undriven clock: clck (top.sv:2), which clocks top.sv:3',
  ],
  [
    'module top(input a, output y);\n wire loose;\n assign y = a & loose;\nendmodule',
    {},
    'never driven: loose (top.sv:2)',
  ],
  [
    'module top(input clk, output reg q);\n always @(posedge clk) if (q) q <= 0; else qq <= 1;\nendmodule',
    {},
    /^top.sv:2: use of undeclared identifier 'qq'/,
  ],
  [
    'module top(input [1:0] a, output y);\n assign y = !|a;\n\n wire b c;\nendmodule',
    {},
    /^top.sv:4: /m,
  ],
  [
    'module top(input [1:0] a, output y); wire loose; assign y = !|a & loose; endmodule',
    {},
    /loose is used but has no driver. \(says Yosys's second reader\)/,
  ],
  [doubler, { clock: 'a' }, 'clock must be a one-bit input'],
  [doubler, { vectors: 'a,z\n1,2' }, 'column "z" is no port of top: it has a, y'],
  [doubler, { vectors: 'y\n1' }, 'no column for a'],
  [doubler, { vectors: 'a\n1\n16' }, 'Line 3 of the vectors, a: 16 does not fit in 4 bits'],
  [
    "module top(input a, output y, v); assign {y, v} = {a, 1'b0}; endmodule",
    { vectors: 'a,y\n1,1', workload: { valid: 'v' } },
    'v stayed 0',
  ],
])('names the fault in %j with %j', async (sources, given, message) => {
  await expect(measure(sources, given)).rejects.toThrow(message);
});

describe("the worker's files", () => {
  const [header, words, made] = ['private.vh', 'private.hex', 'made'].map((name) =>
    join(folder, name),
  ) as [string, string, string];
  writeFileSync(header, 'assign y = kept_from_users;');
  writeFileSync(words, '5A');
  const around = (body: string) =>
    `module top #(F = "") (output [7:0] y); reg [7:0] m [1];\n${body}\nassign y = m[0]; endmodule`;

  // Yosys runs two folders below these files.
  it.each<[string, Given, string]>([
    [`\`include "${header}"`, {}, 'is not among the sources'],
    ['`include "../../private.vh"', {}, 'is not among the sources'],
    [`\`include <${header}>`, {}, 'is not among the sources'],
    [`\`define P(d) \`"d/private.vh\`"\n\`include \`P(${folder})`, {}, 'is not among the sources'],
    [`\`define D(a, b) \`a\`\`b\n\`D(inc, lude) "${header}"`, {}, 'is not among the sources'],
    [`\`define E\n\`define T(a) a\n\`T(\` )include "${header}"`, {}, '` is out of place'],
    [`\\x\`include "${header}"`, {}, 'could reach other files'],
    ['`X', { defines: { X: `\`include "${header}"` } }, 'is not among the sources'],
    [`initial $readmemh("${words}", m);`, {}, 'is not among the sources'],
    ['initial $readmemb("../../private.hex", m);', {}, 'is not among the sources'],
    [`initial $readmemh({"${folder}", "/private.hex"}, m);`, {}, 'must be a string or'],
    ['initial $readmemh(F, m);', { parameters: { F: words } }, 'not among the sources'],
    [`localparam N = "${words}"; initial $readmemh(N, m);`, {}, 'not among the sources'],
    [
      `\`define S $\n\`define R readmemh\ninitial \`S\`R("${words}", m);`,
      {},
      'could reach other files',
    ],
    [`initial $writememh("${made}", m);`, {}, 'writememh is not supported'],
    [`integer f = $fopen("${made}", "w");`, {}, 'fopen is not supported'],
    // Only the second reader accepts `!|`.
    [`wire n = !|y; initial $readmemh("${words}", m);`, {}, 'is not among the sources'],
    [
      'wire n = !|y; initial $readmemh(F, m);',
      { parameters: { F: words } },
      'not among the sources',
    ],
    [
      `wire n = !|y; import "DPI-C" function integer system(string s); localparam X = system("touch ${made}");`,
      {},
      'expected expression',
    ],
    [`initial $system("touch ${made}");`, {}, 'system is not supported'],
  ])('stay closed to %s', async (body, given, message) => {
    await expect(measure(around(body), given)).rejects.toMatchObject(refusal(message));
    expect(bench.log).not.toContain('kept_from_users');
    expect(existsSync(made)).toBe(false);
  });

  it('stay closed to names and values that look like commands', async () => {
    const command = `; write_json ${made}`;
    for (const given of [
      { top: `top${command}` },
      { parameters: { F: `x${command}` } },
      { defines: { [`X${command}`]: 1 } },
    ]) {
      await expect(admit(around(''), given)).rejects.toThrow(/must be|Invalid key/);
    }
    for (const name of ['../top.sv', '/top.sv', 'a"\n`include "b.sv']) {
      await expect(admit({ [name]: doubler, 'b.sv': '' })).rejects.toThrow(
        /path must be relative|must be a module/,
      );
    }
    const given = { defines: { UNUSED: `1${command}\n!touch ${made}` }, vectors: 'a,y\n1,2' };
    const { metrics } = await measure({ 'a; write_json made #.sv': doubler }, given);
    expect(metrics.error).toBe(0);
    expect(existsSync(made)).toBe(false);
  });
});
