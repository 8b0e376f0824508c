import { afterEach, describe, expect, it, vi } from 'vitest';
import { flowSchema } from '../../explore/sweep/flow.ts';
import { type FlowSettings, Workbench } from '../../testing/physical.ts';
import { analysed } from '../../testing/power.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { type Cell, parseNetlist } from '../../flow/formats/netlist.ts';
import { synthesize } from './synthesize.ts';

const bench = new Workbench(scratchFolder());
afterEach(() => vi.unstubAllEnvs());

async function run(verilog: string, flow: FlowSettings = {}) {
  const output = await bench.run(
    synthesize,
    { elaborate: await bench.elaborated(verilog, 'chip') },
    flow,
  );
  const { cells } = parseNetlist(bench.text(output, 'netlist.v'));
  const count = (prefix: string) => cells.filter(({ type }) => type.startsWith(prefix)).length;
  return { ...output, cells, count };
}

const element = `
(* keep_hierarchy *)
module element (input clk, load, input [3:0] x, input [9:0] sum, output reg [3:0] passed, output reg [9:0] total);
  reg [3:0] weight;
  always @(posedge clk) begin
    if (load) weight <= x;
    passed <= x;
    total <= sum + x * weight;
  end
endmodule
`;

/** The first element adds to zero, and nothing reads what the last passes on. */
function chain(length: number): string {
  const elements = Array.from(
    { length },
    (_, index) => `
  wire [3:0] x${index + 1};
  wire [9:0] sum${index + 1};
  element e${index} (clk, load, x${index}, sum${index}, x${index + 1}, sum${index + 1});`,
  );
  return `module chip (input clk, load, input [3:0] x0, output [9:0] y);
  wire [9:0] sum0 = 0;${elements.join('')}
  assign y = sum${length};
endmodule`;
}

function memory(name: string, words: number, width: number): string {
  const address = `address[${Math.log2(words) - 1}:0]`;
  return `
  reg [${width - 1}:0] ${name} [0:${words - 1}];
  always @(posedge clk) begin
    if (write) ${name}[${address}] <= data;
    if (read) ${name}_word <= ${name}[${address}];
  end`;
}

describe('synthesize', () => {
  const registeredNand = `module chip (input clk, a, b, output reg y);
    always @(posedge clk) y <= ~(a & b);
  endmodule`;

  it("adds up the library's areas", async () => {
    const { metrics, cells } = await run(registeredNand);
    expect(cells.map(({ type }) => type).sort()).toEqual(['DFF_X1', 'NAND2_X1']);
    expect(metrics).toEqual({ area_um2: 5.32, cells: 2 });
  });

  it("maps to a user's library of several files, one gzipped, without LEF", async () => {
    const folder = scratchFolder();
    writeToyPdk(folder);
    vi.stubEnv('RIDGELINE_PDKS', folder);
    expect((await run(registeredNand, { pdk: 'toy.yaml' })).metrics.area_um2).toBe(10 + 3);
  });

  it('has one key for all clocks, depths and floorplans', async () => {
    const elaborate = await bench.elaborated(registeredNand, 'chip');
    const inputs = (flow: FlowSettings) =>
      synthesize.inputs(
        { design: 'any', parameters: {}, workload: {}, flow: flowSchema.parse(flow) },
        { elaborate },
      );
    expect(await inputs({ clock_ns: 2, depth: 'route', utilization: 0.3 })).toEqual(
      await inputs({}),
    );
    expect(await inputs({ synthesis: 'speed' })).not.toEqual(await inputs({}));
  });

  it('gives constant and repeated outputs drivers of their own', async () => {
    const { count, cells } = await run(`module chip (input a, output [3:0] \\reg );
      assign \\reg = {a, a, 2'b10};
    endmodule`);
    expect([count('LOGIC0'), count('LOGIC1'), count('BUF'), cells.length]).toEqual([1, 1, 4, 6]);
  });

  it('maps each distinct block once, across designs, within 3% of a flat mapping', async () => {
    const mappings = () => bench.log.split('Mapping module element').length - 1;
    const short = await run(element + chain(4));
    expect(mappings()).toBe(3);
    expect(short.count('DFF')).toBe(4 * 18 - 4 - 2);

    const long = await run(chain(8) + element);
    expect(mappings()).toBe(3);
    const flat = await run(chain(8) + element.replace('(* keep_hierarchy *)', ''));
    expect(Math.abs(long.metrics.area_um2! / flat.metrics.area_um2! - 1)).toBeLessThan(0.03);
  });

  it('buffers a net that reaches many blocks, and counts the buffers', async () => {
    const { metrics, cells, count } = await run(`
      (* keep_hierarchy *) module gate (input a, b, output y); assign y = ~(a & b); endmodule
      module chip (input shared, input [299:0] a, output [299:0] y);
        gate gates [299:0] (a, shared, y);
      endmodule`);
    // 300 pins need 19 buffers of up to 16 each, and those need 2.
    expect([count('NAND2_X1'), count('BUF_X2')]).toEqual([300, 21]);
    expect(metrics.area_um2).toBeCloseTo(300 * 0.798 + 21 * 1.064, 3);
    expect(cells.filter(({ pins }) => Object.values(pins).flat().includes('shared'))).toHaveLength(
      2,
    );
  });

  it('makes a macro of a memory from 32 words and 512 bits, and flip-flops of the rest', async () => {
    const output = await run(`
      module chip (input clk, read, write, input [5:0] address, input [31:0] data,
        output reg [7:0] big_word, output reg [1:0] narrow_word, output reg [31:0] shallow_word);
        ${memory('big', 64, 8)} ${memory('narrow', 32, 2)} ${memory('shallow', 16, 32)}
      endmodule`);
    const { metrics, methods, data, count } = output;
    expect(bench.text(output, 'area.rpt').match(/chip\.\w+/g)).toEqual([
      'chip.narrow',
      'chip.shallow',
    ]);
    expect(data.macros).toEqual([
      { name: 'ram_64x8_rw', words: 64, width: 8, reads: ['sync'], writes: 1 },
    ]);
    expect(count('DFF')).toBe(33 * 2 + 17 * 32);
    // (0.53 × 512 + 3.5 × √512) × (4/3)²
    expect(metrics.macro_area_um2).toBeCloseTo(623.2, 1);
    expect(metrics.area_um2).toBeGreaterThan(623.2 + count('DFF') * 4.522);
    expect(methods.memory).toBeDefined();
  });

  it('splits a memory with byte enables, and keeps a forwarding read outside the macro', async () => {
    const output = await run(`
      module chip (input clk, input [1:0] write, input [5:0] to, from, input [15:0] data, output [15:0] y);
        reg [15:0] words [0:63];
        reg [5:0] held;
        always @(posedge clk) begin
          if (write[0]) words[to][7:0] <= data[7:0];
          if (write[1]) words[to][15:8] <= data[15:8];
          held <= from;
        end
        assign y = words[held];
      endmodule`);
    expect([output.count('ram_64x8_aw'), output.count('DFF')]).toEqual([2, 6]);
    // The address register, then an access of 0.038 × 512^0.19 × 4/3 = 0.166 ns.
    const { delay_ns } = (await analysed(bench, { synthesize: output })).metrics;
    expect(delay_ns).toBeGreaterThan(0.166 + 0.07);
    expect(delay_ns).toBeLessThan(0.166 + 0.15);
  });

  describe('with clock gating', () => {
    const gated = { clock_gating: true };
    /** How many flip-flops each clock net drives, the port's first. */
    function clockLoads(cells: Cell[]): number[] {
      const clocks = ['clk', ...cells.flatMap(({ pins }) => pins.GCK ?? [])];
      const flipFlops = cells.filter(({ type }) => type.startsWith('DFF'));
      const [free, ...rest] = clocks.map(
        (net) => flipFlops.filter(({ pins }) => pins.CK![0] === net).length,
      );
      return [free!, ...rest.sort((a, b) => a - b)];
    }

    it('gates each enable of four flip-flops or more, and leaves its clock unbuffered', async () => {
      const verilog = `module chip (input clk, rst, input [3:0] en, input [39:0] d,
          output reg [39:0] wide, output reg [2:0] few, output reg [4:0] cleared, output reg [5:0] masked);
        always @(posedge clk) begin
          if (en[0]) wide <= d;
          if (en[1]) few <= d;
          if (rst) cleared <= 5; else if (en[2]) cleared <= d;
          if (!en[3]) masked <= rst ? 0 : d;
        end
      endmodule`;
      const [output, plain] = [await run(verilog, gated), await run(verilog)];
      expect(clockLoads(output.cells)).toEqual([3, 5, 6, 40]);
      expect(clockLoads(plain.cells)).toEqual([54]);
      expect(output.metrics.area_um2).toBeLessThan(plain.metrics.area_um2! - 40);
    });

    it('gates inside blocks, and each word of a memory in flip-flops', async () => {
      expect(clockLoads((await run(element + chain(2), gated)).cells)).toEqual([4 + 8 + 10, 4, 4]);
      const { cells } = await run(
        `module chip (input clk, read, write, input [1:0] address, input [7:0] data,
          output reg [7:0] small_word); ${memory('small', 4, 8)}
        endmodule`,
        gated,
      );
      expect(clockLoads(cells)).toEqual([0, 8, 8, 8, 8, 8]);
    });

    it('refuses gated flip-flops on a second clock', async () => {
      const verilog = `module chip (input clk, other, en, input [7:0] d, output reg [7:0] y);
        always @(posedge other) if (en) y <= d;
      endmodule`;
      await expect(run(verilog, gated)).rejects.toThrow(/y\S*_reg is not clocked by the rising/);
    });

    it('refuses a PDK without a gating cell', async () => {
      const folder = scratchFolder();
      writeToyPdk(folder);
      vi.stubEnv('RIDGELINE_PDKS', folder);
      await expect(run(registeredNand, { ...gated, pdk: 'toy.yaml' })).rejects.toThrow(
        'flow.clock_gating needs a clock-gating cell, and PDK toy.yaml has no usable one',
      );
    });
  });

  it('trades area for speed', async () => {
    const measure = async (synthesis: FlowSettings['synthesis']) => {
      const adder = 'module chip (input [23:0] a, b, output [23:0] y); assign y = a + b; endmodule';
      const output = await run(adder, { synthesis });
      return { ...output.metrics, ...(await analysed(bench, { synthesize: output })).metrics };
    };
    const [small, fast] = [await measure('area'), await measure('speed')];
    expect(small.area_um2).toBeLessThan(0.8 * fast.area_um2!);
    expect(fast.delay_ns).toBeLessThan(0.5 * small.delay_ns!);
  });

  it.each([
    ['a falling edge', 'always @(negedge clk) y <= a;', 'invalid', /rising edge of port clk/],
    ['a second clock', 'always @(posedge a) y <= clk;', 'invalid', /rising edge of port clk/],
    ['a latch', 'always @* if (clk) y = a;', 'invalid', /y_reg is a latch/],
    ['a syntax error', 'always y <', 'tool', /design\.v:2.*syntax error/],
  ])('refuses %s', async (_, body, kind, message) => {
    await expect(
      run(`module chip (input clk, a, output reg y);\n${body} endmodule`),
    ).rejects.toMatchObject({
      failure: { kind, message: expect.stringMatching(message) as string },
    });
  });
});
