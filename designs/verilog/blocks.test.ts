import { afterAll, expect, it } from 'vitest';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { verilogRuns } from '../../testing/verilog.ts';
import { stopIdleJobProcesses } from '../../workers/jobs/pool.ts';

afterAll(stopIdleJobProcesses);

const bench = new Workbench(scratchFolder());
const { imported, synthesised } = verilogRuns(bench);

/** Two rows of six. The first element starts at 1, and the others' modules differ in nothing. */
const array = (attribute: string, zero = '~|x', factor = 'x ^ \\sum.in [15:8]') => `
  ${attribute} module element #(parameter START = 0)
      (input clock, clk, input [7:0] x, w, input [15:0] \\sum.in , output reg [15:0] sum = START);
    always @(posedge clock) if (clk && !(${zero})) sum <= \\sum.in + (${factor}) * w;
  endmodule
  module row #(parameter START = 0) (input ck, on, input [7:0] x, w, input [15:0] i, output [15:0] o);
    wire [16*7-1:0] sums;
    assign sums[15:0] = i, o = sums[16*6 +: 16];
    for (genvar k = 0; k < 6; k = k + 1) begin : g
      element #(START && k == 0) e (ck, on, x, w, sums[16*k +: 16], sums[16*k+16 +: 16]);
    end
  endmodule
  module top (input clk_i, on, input [7:0] x, w, input [15:0] i, output [15:0] y);
    wire [15:0] middle;
    row #(1) a (clk_i, on, x, w, i, middle);
    row b (clk_i, on, x, w, middle, y);
  endmodule`;

/** Each cycle adds 3 × 5, until the first element's 1 and then the input arrive. */
const sums = [...Array.from({ length: 11 }, (_, cycle) => 15 * cycle), 166, 230];
const vectors = ['on,x,w,i,y', ...sums.map((sum) => `1,3,5,50,${sum}`)].join('\n');

async function run(source: string) {
  const { simulate, synthesize, activity } = await synthesised(source, {
    vectors,
    flow: { glitches: false },
  });
  expect([simulate!.metrics.mismatches, activity!.data.cycles]).toEqual([0, 13]);
  return synthesize!;
}

it('maps a repeated module once, within 3% of a flat mapping', async () => {
  const [flat, composed] = [await run(array('(* keep_hierarchy = 0 *)')), await run(array(''))];
  expect(flat.data.blocks).toBeUndefined();
  expect(composed.data.blocks).toMatchObject([{ instances: 11 }]);
  expect(Math.abs(composed.metrics.area_um2! / flat.metrics.area_um2! - 1)).toBeLessThan(0.03);
});

it.each([
  ['that only the second reader takes', array('', '!|x'), 1],
  ['whose names are escaped', array('').replaceAll('element', '\\1(e) '), 1],
  ['whose elements all multiply the same operands', array('', '~|x', 'x'), 0],
])('finds the blocks of an array %s', async (_, source, blocks) => {
  const verilog = String((await imported(source)).files['imported.v']);
  expect(verilog.split('keep_hierarchy').length - 1).toBe(blocks);
});
