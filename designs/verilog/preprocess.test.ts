import { expect, it } from 'vitest';
import { confine } from './confine.ts';
import { outlinesOf } from './outline.ts';
import { Preprocessor } from './preprocess.ts';
import { tokenize } from './tokens.ts';

function preprocess(text: string, others: Record<string, string> = {}) {
  const files = Object.entries({ 'rtl/top.sv': text, ...others }).map(([path, text]) => ({
    path,
    text,
    isCompiled: true,
  }));
  return { files, tokens: new Preprocessor(files, { WIDTH: '8', SYNTHESIS: '1' }).read(files[0]!) };
}

const expanded = (...given: Parameters<typeof preprocess>) =>
  preprocess(...given)
    .tokens.map(({ text }) => text)
    .join('')
    .replace(/\s+/g, ' ')
    .trim();

it.each([
  ['`define M(a, b=2) a+b\n`M(1) `M(f(1,2), {3,4}) `M(,)', '1+2 f(1,2)+{3,4} +2'],
  ['`define M (a) a\n`M', '(a) a'],
  ['`define M(a) a``_q // note \\\n + a\n`M(x)', 'x_q + x'],
  ['`define S(a) `"a is `\\`"`WIDTH`\\`"`" "a"\n`S(w)', '"w is \\"8\\"" "a"'],
  ['`define M(a) (a)\n`M(`M(`WIDTH))', '((8))'],
  ['`define USE(name) `name\n`USE(WIDTH)', '8'],
  ['`ifdef NO a `ifdef WIDTH b `else c `endif `elsif WIDTH d `else e `endif', 'd'],
  ['`ifndef SYNTHESIS `UNKNOWN `endif `undef WIDTH `ifdef WIDTH a `endif b', 'b'],
  ['`timescale 1ns/1ps\n`default_nettype none\n`__LINE__', '`default_nettype none 3'],
  ['a // synopsys translate_off\n$fopen\n/* synthesis translate_on */ b "// c"', 'a b "// c"'],
])('expands %j', (text, expected) => {
  expect(expanded(text)).toBe(expected);
});

it('includes the file beside, else the only one of that name, however the name is spelled', () => {
  const others = { 'rtl/a.vh': 'near', 'other/a.vh': 'far', 'inc/b.vh': '`define B `__FILE__' };
  const text =
    '`define H(n) `"n.vh`"\n`include "a.vh" `include "../other/a.vh"\n`include `H(b)\n`B';
  expect(expanded(text, others)).toBe('near far "rtl/top.sv"');
  expect(() => expanded('`include "c.vh"', { 'x/c.vh': '', 'y/c.vh': '' })).toThrow(
    'could be x/c.vh or y/c.vh',
  );
});

it.each([
  ['\n`NOPE', 'rtl/top.sv:2: the macro `NOPE is not defined'],
  ['`ifdef A', 'rtl/top.sv:1: `ifdef has no `endif'],
  ['`endif', '`endif has no `ifdef'],
  ['`define M(a, b) a\n`M(1)', 'lacks its argument b'],
  ['`define M `M\n`M', 'nests over 200 deep'],
  ['`include "top.sv"', 'nests over 200 deep'],
  ['/* open', 'the comment is not closed'],
  ['`pragma protect begin_protected', 'encrypted'],
])('refuses %j', (text, message) => {
  expect(() => expanded(text)).toThrow(message);
});

it('leaves strings as they read, with nothing in them that could be a directive or a task', () => {
  const { tokens, files } = preprocess('"`include $readmemh"');
  expect(confine(tokens, files, []).text).toContain('"\\140include \\044readmemh"');
});

it('outlines the parameters that can be set, and the outputs', () => {
  const text = `
    module a import p::*; #(W = 4, int unsigned D [2] = '{1, 2}, localparam L = W, M = 2,
      parameter type T = logic, parameter S = "x")
      (input x, output logic signed [W-1:0] y, z, output w, input v);
      parameter BODY = 1;
    endmodule
    module b; parameter P = f(1, 2), Q = 2; localparam R = 3; c #(.X(1)) u (); endmodule`;
  const [a, b] = outlinesOf(tokenize(text, ''));
  expect(a!.parameters.map(({ name }) => name)).toEqual(['W', 'D', 'S']);
  expect(a!.outputs).toEqual(['y', 'z', 'w']);
  expect(a!.parameters.map(({ isString }) => isString)).toEqual([false, false, true]);
  expect(b!.parameters.map(({ name }) => name)).toEqual(['P', 'Q']);
});
