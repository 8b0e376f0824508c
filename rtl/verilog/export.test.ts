import { expect, it } from 'vitest';
import { randomCircuit } from '../../testing/random-circuit.ts';
import { defineModule, toVerilog } from '../index.ts';
import { toVerilogModules } from '../internal.ts';

it('writes Verilog as a person would', () => {
  const top = defineModule('counter', { up: 1, limit: 4 }, (m, { up, limit }) => {
    const count = m.register('count', 4, { reset: 0, enable: up });
    count.assign(count.addWrap(1).named('next'));
    return { done: count.eq(limit).and(up) };
  });
  expect(toVerilog(top)).toBe(`module counter (
  input clk,
  input rst,
  input up,
  input [3:0] limit,
  output done
);
  reg [3:0] count;

  wire [3:0] next = count + 4'd1;

  always @(posedge clk) begin
    if (rst) count <= 4'd0;
    else count <= up ? next : count;
  end

  assign done = (count == limit) & up;

  \`ifndef SYNTHESIS
  initial begin
    count = 4'd0;
  end
  \`endif
endmodule
`);
});

it('gives equal designs equal text', () => {
  expect(toVerilog(randomCircuit(1))).toBe(toVerilog(randomCircuit(1)));
});

it('writes each distinct module once, with a clock and a reset only where needed', () => {
  const shifter = (distance: number) =>
    defineModule('shifter', { x: 8 }, (_, { x }) => ({ y: x.shl(distance) }), { keep: true });
  const top = defineModule('top', { x: 8 }, (m, { x }) => {
    const shifted = [1, 2, 1].reduce((it, by) => m.instance('s', shifter(by), { x: it }).y, x);
    const bank = m.memory('bank', { width: 8, depth: 16 });
    bank.write(x.truncate(4), shifted);
    return { y: bank.readSync(3) };
  });
  const modules = toVerilogModules(top);
  expect(modules).toMatchObject([
    { name: 'ram_16x8_w1_rs', ram: { depth: 16, width: 8, writePorts: 1, readPorts: ['sync'] } },
    { name: 'shifter', keep: true },
    { name: 'shifter_1', keep: true },
    { name: 'top', instances: ['ram_16x8_w1_rs', 'shifter', 'shifter_1', 'shifter'] },
  ]);
  expect(modules.map(({ text }) => text.includes('input clk'))).toEqual([true, false, false, true]);
  expect(toVerilog(top)).not.toContain('rst');
});
