import { beforeAll, describe, expect, it } from 'vitest';
import { hasChecker } from '../../testing/checkers.ts';
import { icarus, runVectors } from '../../testing/icarus.ts';
import { Dice, randomVectors, smallRandomCircuit } from '../../testing/random-circuit.ts';
import { yosys } from '../../testing/yosys.ts';
import { fromBlif, fromYosysJson, Interpreter, Testbench, toVerilog } from '../index.ts';
import { WordSimulator, type Module } from '../index.ts';

const handWritten = `
module chain #(parameter N = 1) (input [N-1:0] g, p, input [N:0] c, output [N-1:0] next);
  assign next = g | p & c[N-1:0];
endmodule
module top(input ck, input clear_n, input [5:0] a, input [3:0] b, input [2:0] s,
           output [95:0] arithmetic, output [63:0] shifts, output [15:0] wiring, output [63:0] state);
  wire signed [5:0] sa = a;
  wire signed [3:0] sb = b | 1;
  wire signed [7:0] quotient = sa / sb, remainder = sa % sb, product = sa * sb, raised = sb ** $signed(s);
  wire [7:0] mixed = sa - b, negated = -sa, inverted = ~b, cube = b ** s;
  assign arithmetic = {quotient, remainder, product, raised, mixed, negated, inverted, cube, a / (b | 4'd2),
    a % (b | 4'd2), a ~^ b, sa < sb, a >= b, sa > sb, a <= b, a != b, a === b, !a, a && s, b || s, &b, ~^a};
  wire signed [8:0] arithmeticRight = sa >>> s, logicalRight = sa >> s, left = sa <<< b;
  wire [15:0] both = {a, b, a};
  reg [15:0] inserted;
  reg [3:0] chosen;
  always @* begin
    inserted = both;
    inserted[s +: 4] = b;
    case (s) 0: chosen = b; 3, 5: chosen = a; 6: chosen = 9; default: chosen = ~b; endcase
  end
  assign shifts = {arithmeticRight, logicalRight, left, both[s +: 5], both[b], inserted, chosen};

  wire [4:0] c;
  wire [3:0] prefix = {prefix[2:0] + a[2:0], s[1]};
  chain #(4) carries(.g(a[3:0] & b), .p(a[3:0] ^ b), .c(c), .next(c[4:1]));
  assign c[0] = s[0];
  assign wiring = {c, prefix};

  reg [3:0] asynchronous = 3, synchronous = 9, gated = 0, previous = 5;
  reg [2:0] address = 2;
  reg [7:0] ram [2:7], rom [0:7], held = 8'h5a;
  integer i;
  initial for (i = 0; i < 8; i = i + 1) begin rom[i] = 37 * i; if (i > 1) ram[i] = i + 100; end
  wire [2:0] at = s < 2 ? 3'd4 : s;
  always @(posedge ck or negedge clear_n) if (!clear_n) asynchronous <= 10; else if (a[0]) asynchronous <= b;
  always @(posedge ck) begin
    if (!clear_n) synchronous <= 6; else if (a[1]) synchronous <= synchronous + b;
    if (a[2]) gated <= a[3] ? 4'd12 : b;
    previous <= asynchronous;
    address <= at;
    if (a[4]) ram[at][3:0] <= b;
    if (a[5]) ram[b[2:0]][7:2] <= a;
    if (b[3]) held <= ram[at];
  end
  assign state = {asynchronous, synchronous, gated, previous, ram[at], ram[address], rom[s], held};
endmodule`;

const refused = `
module missing(input a, output y); endmodule
module top(input clk, other, e, d, inout pad, output reg latched, falling, second, gated, first,
           output floating, boxed, forwarded, bus);
  wire gate = clk & e, loose;
  always @* if (e) latched = d;
  always @(negedge clk) falling <= d;
  always @(posedge other) second <= d;
  always @(posedge gate) gated <= d;
  always @(posedge clk) first <= d;
  missing box(d, boxed);
  assign floating = loose ^ d, forwarded = clk, bus = e ? d : 1'bz;
endmodule
module loop(input [1:0] a, output [1:0] y);
  wire [1:0] back = {y[0], y[1]} & a;
  assign y = ~back;
endmodule
module names(input rst, clk, tick, \\a.b , a_b, output reg signed [1:0] \\wire );
  always @(posedge tick) \\wire <= {rst ^ clk, \\a.b & a_b};
endmodule`;

const stages = {
  read: 'proc',
  optimised: 'opt -full; memory -nomap; opt -full',
  coarse: 'flatten; alumacc; maccmap; opt',
  gates: 'memory_map; opt; techmap t:$pow %n; opt -fast',
};
const circuits = [0, 2].map(smallRandomCircuit);
let written: (file: string) => string;

beforeAll(async () => {
  const files = Object.fromEntries(circuits.map((top, seed) => [`${seed}.v`, toVerilog(top)]));
  const script = [
    'read_verilog hand.v; hierarchy -top top',
    ...Object.entries(stages).map(([stage, passes]) => `${passes}; write_json ${stage}.json`),
    'design -reset; read_verilog refused.v; proc; write_json refused.json',
    ...circuits.map(
      (_, seed) => `design -reset; read_verilog -nosynthesis ${seed}.v; hierarchy -top top; proc
        write_json ${seed}.json; memory; techmap; opt_clean; write_blif ${seed}.blif`,
    ),
  ];
  written = await yosys(script.join('\n'), {
    ...files,
    'hand.v': handWritten,
    'refused.v': refused,
  });
});

describe.skipIf(!hasChecker('iverilog'))('hand-written Verilog', () => {
  const dice = new Dice(1);
  const vectors = Array.from({ length: 100 }, () => ({
    clear_n: Number(dice.below(9) > 0),
    a: dice.value(6),
    b: dice.value(4),
    s: dice.bits(3),
  }));
  let expected: bigint[][];
  beforeAll(() => {
    const cycles = vectors.map(
      ({ clear_n, a, b, s }) => `clear_n = ${clear_n}; a = ${a}; b = ${b}; s = ${s};
        #1 $fdisplay(file, "%h %h %h %h", w, x, y, z); ck = 1; #1 ck = 0;`,
    );
    // Unknown bits would never leave the adder that feeds itself, so Icarus gets it bit by bit.
    const source = handWritten.replace(
      '{prefix[2:0] + a[2:0], s[1]}',
      `{prefix[2] ^ a[2] ^ (prefix[1] & a[1] | (prefix[1] | a[1]) & s[1] & a[0]),
        prefix[1] ^ a[1] ^ (s[1] & a[0]), s[1] ^ a[0], s[1]}`,
    );
    const bench = `module bench; reg ck = 0, clear_n = 1; reg [5:0] a; reg [3:0] b; reg [2:0] s; integer file;
      wire [95:0] w; wire [63:0] x, z; wire [15:0] y; top dut(ck, clear_n, a, b, s, w, x, y, z);
      initial begin file = $fopen("out"); ${cycles.join('\n')} end endmodule`;
    const lines = icarus({ 'hand.v': source, 'bench.v': bench }, 'out').trim().split('\n');
    expected = lines.map((line) => line.split(' ').map((word) => BigInt(`0x${word}`)));
  });

  it.each(Object.keys(stages))('behaves as in Icarus when imported at the stage: %s', (stage) => {
    const { module, clock } = fromYosysJson(written(`${stage}.json`));
    expect(clock).toBe('ck');
    const simulator = stage === 'read' ? new Interpreter(module) : new WordSimulator(module);
    expect(runVectors(simulator, vectors).map(Object.values)).toEqual(expected);
  });
});

it.each([0, 1])('brings random circuit %i back from Yosys as JSON and as BLIF', (seed) => {
  const vectors = randomVectors(circuits[seed]!, seed, 30);
  const run = (module: Module) => {
    const simulator = new WordSimulator(module);
    return vectors.map((vector) => {
      for (const { name } of module.inputs) simulator.poke(name, vector[name]!);
      const sample = Object.fromEntries(
        module.outputs.map(({ name }) => [name, simulator.peek(name)]),
      );
      simulator.step();
      return sample;
    });
  };
  const expected = runVectors(new Interpreter(circuits[seed]!), vectors);
  expect(run(fromYosysJson(written(`${seed}.json`)).module)).toEqual(expected);
  expect(run(fromBlif(written(`${seed}.blif`), { top: 'top' }).module)).toEqual(expected);
});

it('names every unsupported construct in one error', () => {
  const attempt = () => fromYosysJson(written('refused.json'), { top: 'top', clock: 'clk' });
  for (const line of [
    'the black box missing: refused.v:11',
    'an inout port: pad',
    'a latch: refused.v:6',
    'state that changes on the falling clock edge: refused.v:7',
    'a second clock beside clk: other at refused.v:8',
    'a clock that is gated, derived or part of a wider port: gate at refused.v:9',
    'a clock that is also used as data: clk',
    'tri-state logic',
    /never driven: .*loose/,
  ]) {
    expect(attempt).toThrow(line);
  }
});

it('names a true loop, a missing top and a wrong clock', () => {
  const json = written('refused.json');
  expect(() => fromYosysJson(json, { top: 'loop' })).toThrow(/loop through .*\(refused.v:15\)/);
  expect(() => fromYosysJson(json)).toThrow(
    'Name the top module: the netlist has loop, names, top',
  );
  expect(() => fromYosysJson(json, { top: 'loop', clock: 'a' })).toThrow(
    'one-bit input of loop, not a',
  );
  expect(() => fromYosysJson('[]')).toThrow('it has no modules');
  expect(() => fromYosysJson('module')).toThrow('not JSON');
});

it('renames only the ports that Verilog cannot take', () => {
  const { module, portNames } = fromYosysJson(written('refused.json'), { top: 'names' });
  expect(Object.fromEntries(portNames)).toEqual({
    rst: 'rst',
    clk: 'clk_1',
    'a.b': 'a_b_1',
    a_b: 'a_b',
    wire: 'wire_1',
  });
  expect(module.outputs).toMatchObject([{ width: 2, signed: true }]);
});

describe('BLIF as people write it', () => {
  it('takes comments, continued lines, off-set tables and latches without a clock', () => {
    const text = `\uFEFF# a toggle\r\n.model toggle\r\n.inputs t[1] \\\r\n t[0]\r\n.outputs q\r\n.latch d q 1
      .names t[0] t[1] q d # inverted when t is 1\n101 0\n0-0 0\n-10 0\n.end`;
    const samples = runVectors(
      new Interpreter(fromBlif(text).module),
      [1, 2, 1, 3, 0].map((t) => ({ t })),
    );
    expect(samples.map(({ q }) => q)).toEqual([1n, 0n, 0n, 1n, 1n]);
    expect(fromBlif(text, { mergeVectors: false }).module.inputs.map(({ name }) => name)).toEqual([
      't_1',
      't_0',
    ]);
  });

  it.each([
    ['.names a y\n11 1', 'BLIF line 4: each row for y needs 1 of'],
    ['.exdc', 'BLIF line 4: .exdc is not supported'],
    ['.latch a y ah a', 'a latch: BLIF:4'],
    ['.gate nand2 A=a Y=y', 'the black box nand2'],
    ['.names a y\n0 1\n.names a y\n0 1', 'several drivers: y at BLIF:6'],
  ])('refuses %j', (body, message) => {
    expect(() => fromBlif(`.model m\n.inputs a\n.outputs y\n${body}`)).toThrow(message);
  });
});

it.each<[string, Record<string, string>, Record<string, number[]>, number[]]>([
  [
    '$_DFFSR_PNP_',
    {},
    { S: [0, 1, 0, 1, 1], R: [0, 0, 1, 0, 0], D: [0, 1, 1, 1, 0] },
    [1, 1, 0, 0, 1],
  ],
  ['$_SDFFCE_PP1N_', {}, { R: [1, 1, 0, 0], E: [1, 0, 0, 1], D: [0, 0, 0, 1] }, [0, 0, 1, 0]],
  [
    '$aldff',
    { CLK_POLARITY: '1', ALOAD_POLARITY: '0' },
    { ALOAD: [0, 1, 1], AD: [1, 0, 1], D: [0, 0, 0] },
    [1, 1, 0],
  ],
])('gives the flip-flop %s its priorities', (type, parameters, inputs, Q) => {
  const pins = ['Q', type.startsWith('$_') ? 'C' : 'CLK', ...Object.keys(inputs)];
  const connections = Object.fromEntries(pins.map((pin, net) => [pin, [net]]));
  const ports = Object.fromEntries(
    pins.map((pin, net) => [pin, { direction: net > 0 ? 'input' : 'output', bits: [net] }]),
  );
  const { module } = fromYosysJson({
    modules: { top: { ports, cells: { only: { type, parameters, connections } } } },
  });
  expect(new Testbench(module).run(inputs).Q!.map(Number)).toEqual(Q);
});
