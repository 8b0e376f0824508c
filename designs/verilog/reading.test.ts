import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { verilogRuns } from '../../testing/verilog.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';

afterAll(stopIdleJobProcesses);

const bench = new Workbench(scratchFolder());
const { measure, synthesised } = verilogRuns(bench);

it('builds the same hardware whatever its parts are called', async () => {
  const design = (names: string[]) => {
    const [a, b, c, d, e, sum, table, part, port, top] = names.map((name) => `\\${name} `);
    const squares = Array.from({ length: 16 }, (_, at) => `4'd${at}: ${table} = ${at * at};`);
    return `module ${top} (input [1:0] i, output [1:0] o); wire [1:0] q = ~i; assign o = q; endmodule
      module top (input clk, input [3:0] x, output [1:0] y, output [7:0] z, output ${port});
        reg [1:0] ${a}, ${b}; reg ${c}, ${d}, ${e}; reg [7:0] ${table};
        wire [1:0] ${sum};
        ${top} ${part} (${a} + ${b}, ${sum});
        always @* case (x) ${squares.join(' ')} endcase
        always @(posedge clk) {${a}, ${b}, ${c}, ${d}, ${e}} <= {x[1:0], ${a}, x[2], ${c}, ${d}};
        assign y = ${sum}, z = ${table}, ${port} = ${e};
      endmodule`;
  };
  const vectors = 'x,y,z\n5,3,25\n2,2,4\n15,0,225\n0,2,0';
  // Each group holds names that a tool or the flow would derive from one another.
  const groups = [
    ['v', 'v_reg', 'v[0]', 'v[1]', 'v[0]_reg', 'v:reg', 'v.q', 'v%(0]'],
    ['$1', '$2', '$3', '_$1', '\\$2', '_0_', '_1_', '_4_', '_n1_', '$gate0'],
    [
      'ridgeline_core',
      'top_imported',
      'type_of_y',
      'unit',
      'module0',
      'n1',
      'g0',
      'u_g0',
      'rst',
      'wire',
    ],
  ];
  const namings = groups.map((group) => {
    const all = [...new Set([...group, 'p', 'r'])].slice(0, 10);
    return fc.shuffledSubarray(all, { minLength: all.length });
  });
  const samples = namings.flatMap((naming) => fc.sample(naming, { seed: 1, numRuns: 1 }));
  for (const names of [groups[0]!.concat('p', 'r'), ...samples]) {
    const { simulate, activity, netlist } = await synthesised(design(names), {
      vectors,
      flow: { glitches: false },
    });
    const flipFlops = netlist.match(/DFF_X/g)!.length;
    expect([simulate!.metrics.mismatches, activity!.data.cycles, flipFlops], names.join()).toEqual([
      0, 4, 7,
    ]);
  }
});

it("falls back on Yosys's second reader, with parameters, signs and memory contents", async () => {
  const sources = {
    'rom.hex': '0A 0B',
    'top.v': `\`default_nettype none
      module top #(parameter STEP = (1), parameter FILE = "", LOW = 0)
        (input wire clk, input wire [1:0] logic, output wire none, output reg signed [3:0] n, output wire [7:0] word);
        reg [7:0] rom [0:1];
        initial n <= 2;
        initial $readmemh(FILE, rom);
        always @(posedge clk) n <= STEP < LOW ? n + STEP : 0;
        assign none = !|logic, word = rom[logic[0]];
      endmodule`,
  };
  const { metrics } = await measure(sources, {
    parameters: { STEP: -3, FILE: 'rom.hex' },
    vectors: 'logic,none,n,word\n0,1,2,10\n1,0,-1,11\n2,0,-4,10',
  });
  expect(metrics).toEqual({ error: 0, mismatches: 0, cycles: 3 });
});

it.each([
  ['the first', '~|a'],
  ['the second', '!|a'],
])('minds a system task only where %s reader elaborates it', async (_, none) => {
  const source = `module top #(parameter TRACE = 0) (input clk, input [1:0] a, output y);
    assign y = ${none}; integer file; reg [7:0] m [0:1];
    generate if (TRACE == 1) begin : trace
      initial begin file = $fopen("trace.txt", "w"); $readmemh("absent.hex", m); $dumpvars; end
    end endgenerate
    always @(posedge clk) if (TRACE == 2) $fwrite(file, "%d", (a));
  endmodule`;
  expect(
    (await measure(source, { clock: 'clk', vectors: 'a,y\n0,1\n2,0' })).metrics.mismatches,
  ).toBe(0);
  await expect(measure(source, { parameters: { TRACE: 2 } })).rejects.toThrow(
    'top.sv:6: $fwrite is not supported',
  );
});
