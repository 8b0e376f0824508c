import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import {
  energyWith,
  type GivenActivity,
  type NetlistOptions,
  timedNetlist,
} from '../../testing/power.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { divider, half, twoInverters } from '../../testing/toy-netlists.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { makeMacro } from '../memory/macro.ts';
import { powerAt } from './power.ts';

function usePdk(edit?: (liberty: string) => string): void {
  const folder = scratchFolder();
  writeToyPdk(folder, edit);
  vi.stubEnv('RIDGELINE_PDKS', folder);
}
beforeEach(() => usePdk());
afterEach(() => vi.unstubAllEnvs());

const energyOf = async (verilog: string, given?: GivenActivity, options?: NetlistOptions) =>
  energyWith(await timedNetlist(verilog, { pdk: 'toy.yaml', ...options }), given);

describe('energy, on a library of round numbers', () => {
  it('is the same in blocks as in one netlist', async () => {
    // 0.2 toggles, each of ½ × 6 fF × 1 V² + 2 × 1 fJ.
    expect((await energyOf(twoInverters)).fj).toBeCloseTo(1, 6);
    const composed = await energyOf(twoInverters.replaceAll('INV', 'half'), {}, { blocks: [half] });
    expect(composed.fj).toBeCloseTo(1, 6);
    expect(composed.energy.byBlock).toMatchObject([
      { name: 'half', instances: 2, leakageMw: 0.002 },
    ]);
  });

  it("counts all of a register's clock energy, and the tree that the manifest gives", async () => {
    const { energy } = await energyOf(divider, { n: [0.5, 1], y: [0.5, 1], unused: [0.5, 1] });
    // 2 × 4 fJ on the clock pin, 2 × 1 fJ inside, and ½ × 6 fF on the output.
    expect(energy.byKind.sequential.internalFj).toBeCloseTo(10, 6);
    expect(energy.byKind.sequential.switchingFj).toBeCloseTo(3, 6);
    // Both edges charge the pin's 2 fF, and the tree's 4 fF and 1 fF a pin.
    expect(energy.byKind.clock.switchingFj).toBeCloseTo(7, 6);
    expect(powerAt(1, energy).metrics.power_mw).toBeCloseTo((10 + 3 + 2 + 7 + 2) / 1000, 6);
  });

  const macro = makeMacro({ words: 512, width: 1, reads: ['sync'], writes: 1 });
  const withMacro = `module chip (clk, address, read, write, data, y);
  input clk;
  input read;
  input write;
  input data;
  input [8:0] address;
  output y;
  ${macro.name} ram (.clk(clk), .r0_addr(address), .r0_en(read), .r0_data(y),
    .w0_addr(address), .w0_en(write), .w0_data(data));
endmodule`;

  it("follows a macro's enables, tied ones too", async () => {
    const accessFj = async (verilog: string, reads: number, writes: number) => {
      const { energy } = await energyOf(
        verilog,
        { read: [reads, 0], write: [writes, 0] },
        { macros: [macro] },
      );
      return energy.byKind.macro.internalFj;
    };
    // An access takes 2.6 × 1 × 512^0.55 × 4/3 = 107.2 fJ.
    expect(await accessFj(withMacro, 1, 0.25)).toBeCloseTo(1.25 * 107.2, 0);
    expect(await accessFj(withMacro, 0, 0)).toBe(0);
    const tied = withMacro
      .replace('r0_en(read)', 'r0_en(on)')
      .replace('endmodule', '  HIGH tie (.Y(on));\nendmodule');
    expect(await accessFj(tied, 0, 0)).toBeCloseTo(107.2, 0);
  });

  it('takes wires, and their Elmore delays, from a layout', async () => {
    const spef = `*C_UNIT 1 PF\n*R_UNIT 1 OHM\n*NAME_MAP\n*1 n\n*2 first
*D_NET *1 0.01\n*CONN\n*I *2:Y O *D INV\n*I second:A I *D INV
*CAP\n1 *1:1 0.006\n2 other:3 second:A 0.004\n*RES\n1 *2:Y *1:1 100\n2 second:A *1:1 500\n*END\n`;
    const design = await timedNetlist(twoInverters, { pdk: 'toy.yaml', spef });
    expect(energyWith(design).fj).toBeCloseTo(1 + (0.2 * 10) / 2, 6);
    const { delaysNs, circuit } = design.frame;
    // 100 Ω × 12 fF + 500 Ω × 6 fF come before the second inverter's 10 + 4 ps.
    expect(delaysNs[circuit.netOf.get('y')!]![0]).toBeCloseTo(0.0042 + 0.014, 8);
    expect(delaysNs[circuit.netOf.get('n')!]![0]).toBeCloseTo(0.022, 8);
  });
});

describe('libraries that mean the same', () => {
  const nand =
    'module chip (a, b, y);\n input a;\n input b;\n output y;\n NAND gate (.A(a), .B(b), .Y(y));\nendmodule';
  /** Only `a` toggles, and `y` is 1 for 7/8 of the time. */
  const activity: GivenActivity = { a: [0.5, 1], b: [0.25, 0], y: [0.875, 0] };
  const withGroups = (ofCell: string, ofPin = '') =>
    usePdk((liberty) =>
      liberty.replace(/(cell \(NAND\) \{)([^]*?capacitance : 0.002;)/, `$1 ${ofCell} $2 ${ofPin}`),
    );
  const condition = (when?: string, supply?: string) =>
    (when ? `when : "${when}";` : '') + (supply ? `related_pg_pin : ${supply};` : '');
  const inside = (fj: number, when?: string, supply?: string) =>
    `internal_power () { ${condition(when, supply)} power (scalar) { values ("${fj / 1000}"); } }`;
  const leak = (uw: number, when?: string, supply?: string) =>
    `leakage_power () { ${condition(when, supply)} value : ${uw * 1e6}; }`;

  it.each([
    ['a default alone', inside(2), 2],
    ['conditions for all states', inside(2, 'B') + inside(2, '!B'), 2],
    ['those and a default', inside(2, 'B') + inside(2, '!B') + inside(2), 2],
    ['a share from each supply', inside(1.5, undefined, 'VDD') + inside(0.5, undefined, 'VSS'), 2],
    ['a condition for the hidden edges', inside(2, '!B'), 1.5],
    ['one that names the output', inside(2, '!B & Y'), 1.5],
    ['that and a default', inside(2, '!B & Y') + inside(2), 1.5],
  ])("count an input pin's energy once: %s", async (_, groups, fj) => {
    withGroups('', groups);
    expect((await energyOf(nand, activity)).fj).toBeCloseTo(fj, 6);
  });

  it.each([
    ['a group without a condition', leak(1), 1],
    ['conditions on inputs', leak(9, 'A & B') + leak(1, '!A | !B'), 2],
    [
      'conditions that name the output',
      leak(9, 'A & B & !Y') + leak(1, '!A & Y') + leak(1, 'A & !B & Y'),
      2,
    ],
    ['the cell for states that have no condition', leak(9, 'A & B'), 2],
    ['conditions beside their mean', leak(9, '!Y') + leak(1, 'Y') + leak(3), 2],
    [
      'two supplies',
      leak(9, '!Y', 'VDD') +
        leak(1, 'Y', 'VDD') +
        leak(3, undefined, 'VDD') +
        leak(0, undefined, 'VSS'),
      2,
    ],
  ])('count leakage once: %s', async (_, groups, uw) => {
    withGroups(groups);
    expect((await energyOf(nand, activity)).leakageMw).toBeCloseTo(uw / 1000, 9);
  });

  it.each([
    [leak(1, 'A & SLEEP'), '', 'Cell NAND of the library names SLEEP, which is no pin of it'],
    ['', 'internal_power () { power (lost) { values ("1"); } }', 'power has no template lost'],
    ['', 'internal_power () { power (grid) { values ("1, 2"); } }', 'power must have 4 numbers'],
  ])('refuse what cannot be read: %s%s', async (ofCell, ofPin, message) => {
    withGroups(ofCell, ofPin);
    await expect(energyOf(nand)).rejects.toThrow(message);
  });
});
