import { describe, expect, it } from 'vitest';
import type { Probe } from '../../designs/family.ts';
import { defineModule, type Module, pack } from '../../rtl/index.ts';
import { hasChecker } from '../../testing/checkers.ts';
import { icarus, runVectors } from '../../testing/icarus.ts';
import { Dice } from '../../testing/random-circuit.ts';
import { makeMacro } from '../memory/macro.ts';
import { timedNetlist } from '../../testing/power.ts';
import { saifCycles } from '../formats/saif.ts';
import { simulateSwitching } from './simulate-switching.ts';
import { toSaif } from './to-saif.ts';

const macro = makeMacro({ words: 4, width: 2, reads: ['sync', 'async'], writes: 1 });

const rtl = defineModule('tiny', { x: 4 }, (m, { x }) => {
  const state = m.register('state', 1, { reset: 0 });
  const total = x.bit(0).add(x.bit(1)).addWrap(state);
  state.assign(total.msb);
  const memory = m.memory('memory', { width: 2, depth: 4 });
  memory.write(x.truncate(2), total, x.bit(2));
  return { y: memory.readSync(x.slice(2, 1), x.msb), z: memory.read(total) };
});

/** The same design as a router would leave it: with a clock tree, a tap and an open output. */
const netlist = `module tiny (clk, rst, x, y, z);
  input clk;
  input rst;
  input [3:0] x;
  output [1:0] y;
  output [1:0] z;
  wire early; wire late; wire state; wire sum; wire carry; wire no_carry; wire next; wire write;
  INV_X1 root (.A(clk), .ZN(early));
  INV_X1 leaf (.A(early), .ZN(late));
  WELLTAP_X1 tap ();
  DFF_X1 flop (.D(next), .CK(late), .Q(state));
  NOR2_X1 clear (.A1(rst), .A2(no_carry), .ZN(next));
  INV_X1 invert (.A(carry), .ZN(no_carry));
  FA_X1 adder (.A(x[0]), .B(x[1]), .CI(state), .CO(carry), .S(sum));
  BUF_X1 buffer (.A(x[2]), .Z(write));
  ${macro.name} memory (.clk(late), .r0_addr({x[2], x[1]}), .r0_en(x[3]), .r0_data(y),
    .r1_addr({carry, sum}), .r1_data(z), .w0_addr({x[1], x[0]}), .w0_en(write), .w0_data({carry, sum}));
endmodule
`;

const models = `
  module INV_X1 (input A, output ZN); not (ZN, A); endmodule
  module BUF_X1 (input A, output Z); buf (Z, A); endmodule
  module NOR2_X1 (input A1, A2, output ZN); nor (ZN, A1, A2); endmodule
  module FA_X1 (input A, B, CI, output CO, S); assign {CO, S} = A + B + CI; endmodule
  module WELLTAP_X1; endmodule
  module DFF_X1 (input D, CK, output reg Q = 0, output QN);
    always @(posedge CK) Q <= D;
    not (QN, Q);
  endmodule
  module ${macro.name} (input clk, r0_en, w0_en, input [1:0] r0_addr, r1_addr, w0_addr, w0_data,
      output reg [1:0] r0_data = 0, output [1:0] r1_data);
    reg [7:0] _words = 0;
    assign r1_data = _words[2 * r1_addr +: 2];
    always @(posedge clk) if (r0_en) r0_data <= _words[2 * r0_addr +: 2];
    always @(posedge clk) if (w0_en) _words[2 * w0_addr +: 2] <= w0_data;
  endmodule`;

const dice = new Dice(1);
const vectors = Array.from({ length: 200 }, () => ({ x: dice.bits(4) }));

function sample(probe: Probe): string {
  runVectors(probe.simulator, [{ x: 0 }]);
  probe.measure(() => runVectors(probe.simulator, vectors));
  return 'random';
}

async function simulate(verilog: string, top: Module = rtl): Promise<string> {
  const design = await timedNetlist(verilog, { macros: [macro] });
  const { activities } = simulateSwitching(top, design, sample, { glitches: false });
  return toSaif(design.frame.circuit, activities[0]!);
}

type Counts = Record<string, { toggles: number; high: number }>;

/** By `cell/pin`, over as many cycles as there are vectors. */
function countsInSaif(saif: string): Counts {
  const counts: Counts = {};
  const scaled = (count?: string) => (Number(count) * vectors.length) / saifCycles;
  for (const part of saif.split('(INSTANCE ').slice(1)) {
    for (const [, pin, high, toggles] of part.matchAll(
      /\((\S+) \(T0 \d+\) \(T1 (\d+)\) \(TC (\d+)\)\)/g,
    )) {
      counts[`${part.split(/\s/)[0]!}/${pin!.replaceAll('\\', '')}`] = {
        toggles: scaled(toggles),
        high: scaled(high),
      };
    }
  }
  return counts;
}

/** Cycle n of the dump has its phases at times 2n and 2n + 1, and cycle 0 is warm-up. */
function countsInVcd(vcd: string): Counts {
  const waves = new Map<string, Map<number, string>>();
  const signals: { name: string; width: number; code: string }[] = [];
  const scopes: string[] = [];
  let time = 0;
  for (const line of vcd.split('\n')) {
    const [keyword, , width, code, name] = line.split(' ');
    const change = /^(?:b(\w+) |([01]))(\S+)$/.exec(line);
    if (keyword === '$scope') scopes.push(width!);
    else if (keyword === '$upscope') scopes.pop();
    else if (keyword === '$var')
      signals.push({ name: `${scopes.at(-1)!}/${name!}`, width: Number(width), code: code! });
    else if (line.startsWith('#')) time = Number(line.slice(1));
    else if (change)
      waves.set(
        change[3]!,
        (waves.get(change[3]!) ?? new Map<number, string>()).set(time, change[1] ?? change[2]!),
      );
  }
  const counts: Counts = {};
  for (const { name, width, code } of signals) {
    for (let bit = 0; bit < width; bit++) {
      const count = { toggles: 0, high: 0 };
      for (let phase = 0, level = 0; phase < 2 * (vectors.length + 1); phase++) {
        const changed = waves.get(code)!.get(phase);
        const before = level;
        if (changed !== undefined) level = Number(changed.at(-1 - bit) === '1');
        if (phase > 1)
          [count.toggles, count.high] = [count.toggles + (level ^ before), count.high + level / 2];
      }
      counts[width > 1 ? `${name}[${bit}]` : name] = count;
    }
  }
  return counts;
}

/** Two registers with an enable, and two plain ones, each built in another way. */
const enabled = defineModule('tiny', { x: 4 }, (m, { x }) => {
  const held = m.register('held', 1);
  held.assign(held.xor(x.bit(0).and(x.bit(1).or(held))));
  const late = m.delay('late', x.bit(2), { enable: x.bit(3) });
  const toggled = m.register('toggled', 1);
  toggled.assign(toggled.xor(x.bit(0)));
  return { y: pack([held, late]), z: pack([toggled, m.delay('plain', held)]) };
});

/** A clock gate, a gate of a latch and an AND, a loop through two latches, and a falling edge. */
const phased = `module tiny (clk, x, y, z);
  input clk;
  input [3:0] x;
  output [1:0] y;
  output [1:0] z;
  OR2_X1 open (.A1(x[1]), .A2(y[0]), .ZN(enable));
  CLKGATE_X1 gate (.CK(clk), .E(enable), .GCK(gated));
  BUF_X1 branch (.A(gated), .Z(twig));
  XOR2_X1 mix (.A(y[0]), .B(x[0]), .Z(mixed));
  DFF_X1 held (.CK(twig), .D(mixed), .Q(y[0]));
  DLL_X1 guard (.GN(clk), .D(x[3]), .Q(guarded));
  AND2_X1 pass (.A1(clk), .A2(guarded), .ZN(passed));
  DFF_X1 late (.CK(passed), .D(x[2]), .Q(y[1]));
  XOR2_X1 flip (.A(z[0]), .B(x[0]), .Z(flipped));
  DLL_X1 master (.GN(clk), .D(flipped), .Q(between));
  DLH_X1 slave (.G(clk), .D(between), .Q(z[0]));
  INV_X1 root (.A(clk), .ZN(inverted));
  DFF_X1 falling (.CK(inverted), .D(y[0]), .Q(early));
  DFF_X1 plain (.CK(clk), .D(early), .Q(z[1]));
endmodule
`;

const moreModels = `
  module OR2_X1 (input A1, A2, output ZN); or (ZN, A1, A2); endmodule
  module AND2_X1 (input A1, A2, output ZN); and (ZN, A1, A2); endmodule
  module XOR2_X1 (input A, B, output Z); xor (Z, A, B); endmodule
  module DLH_X1 (input D, G, output reg Q = 0); always @* if (G) Q <= D; endmodule
  module DLL_X1 (input D, GN, output reg Q = 0); always @* if (!GN) Q <= D; endmodule
  module CLKGATE_X1 (input CK, E, output GCK);
    reg _open = 0;
    always @* if (!CK) _open <= E;
    and (GCK, CK, _open);
  endmodule`;

/** The pins that `skipped` does not match. */
function countsFromIcarus(verilog: string, ports: string, skipped: RegExp): Counts {
  const bench = `module bench;
    reg clk = 0;
    reg [3:0] x = 0;
    tiny top (.clk(clk), .x(x)${ports});
    initial begin
      $dumpfile("wave.vcd");
      $dumpvars(0, top);
      ${vectors.map(({ x }) => `#1 clk = 0; #1 clk = 1; x <= ${x};`).join('\n')}
      #1 clk = 0;
      #1 $finish;
    end
  endmodule`;
  const files = { 'netlist.v': verilog, 'models.v': models + moreModels, 'bench.v': bench };
  const counts = Object.entries(countsInVcd(icarus(files, 'wave.vcd')));
  return Object.fromEntries(counts.filter(([pin]) => !skipped.test(pin)));
}

describe.skipIf(!hasChecker('iverilog'))('against a waveform from Icarus', () => {
  it('has the same toggles and duty on every pin but those of the clock', async () => {
    const clockAndInnerWires = /^(root|leaf)\/|\/(clk|CK|_words.*)$|^top\/(?!rst|[xyz]\[)/;
    const expected = countsFromIcarus(netlist, ", .rst(1'b0)", clockAndInnerWires);
    expect(Object.keys(expected)).toHaveLength(38);
    expect(countsInSaif(await simulate(netlist))).toEqual(expected);
  });

  it('has them in both halves of the cycle with clock gates, latches and a falling edge', async () => {
    const freeClock =
      /^(root\/|(gate|falling|plain)\/CK|pass\/A1)|\/(GN?|_open)$|^top\/(?![xyz]\[)/;
    const expected = countsFromIcarus(phased, '', freeClock);
    expect(expected['held/CK']!.toggles).toBeGreaterThan(100);
    expect(expected['late/CK']!.toggles).toBeLessThan(300);
    expect(countsInSaif(await simulate(phased, enabled))).toEqual(expected);
  });
});

it.each([
  [
    'memory (.clk(late)',
    'memory (.clk(early)',
    'Macro memory is simulated only on the ungated, rising edge',
  ],
  ['.CK(late)', '.CK(early)', 'where the RTL gives'],
  ['.CI(state)', '.CI(next)', 'The netlist has a combinational loop at or before net'],
  ['.A1(rst)', '.A1(loose)', 'Net loose has no driver'],
  ['.Z(write)', '.Z(sum)', 'Net sum has two drivers'],
  ['BUF_X1', 'TLAT_X9', 'The library has no cell TLAT_X9'],
  ['output [1:0] z', 'wire [1:0] z', "The netlist lacks the RTL's 2-bit port z"],
  ['.r0_en(x[3])', '.r0_en(x[2])', 'on y where the RTL gives'],
])('refuses a netlist where %s is %s', async (right, wrong, message) => {
  await expect(simulate(netlist.replace(right, wrong))).rejects.toThrow(message);
});

it('refuses a loop through latches that are open together', async () => {
  const open = phased.replace('DLL_X1 master (.GN', 'DLH_X1 master (.G');
  await expect(simulate(open, enabled)).rejects.toThrow('combinational loop');
});
