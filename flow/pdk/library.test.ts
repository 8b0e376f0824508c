import { describe, expect, it } from 'vitest';
import { type Expression, parseExpression } from '../formats/liberty-expression.ts';
import { parseLiberty, printLiberty } from '../formats/liberty-syntax.ts';
import { findTie, readLibrary } from './library.ts';

function evaluate(expression: Expression, pins: Record<string, number>): number {
  if (expression.op === 'pin') return pins[expression.name]!;
  if (expression.op === 'constant') return expression.value;
  if (expression.op === 'not') return 1 - evaluate(expression.operand, pins);
  const [left, right] = [evaluate(expression.left, pins), evaluate(expression.right, pins)];
  return { and: left & right, or: left | right, xor: left ^ right }[expression.op];
}

describe('Liberty functions', () => {
  it.each([
    ['A + B * C', '00011111'],
    ['!(A & B) | C', '11111101'],
    ["A B' + 0", '00001100'],
    ['A & B ^ C', '00000110'],
    ["(A+B)'C", '01000000'],
  ])('%s', (text, truthTable) => {
    const rows = Array.from({ length: 8 }, (_, row) =>
      evaluate(parseExpression(text), { A: row >> 2, B: (row >> 1) & 1, C: row & 1 }),
    );
    expect(rows.join('')).toBe(truthTable);
  });

  it.each(['A +', '(A', 'A ? B', ''])('refuses "%s"', (text) => {
    expect(() => parseExpression(text)).toThrow('is not a Boolean function');
  });
});

const liberty = `/* a comment with { and " */
library ("odd") {
  time_unit : "10ps" ; leakage_power_unit : 1uW
  voltage_unit : "100mV"; nom_voltage : 18;
  capacitive_load_unit (0.5, "pF");
  cell ("NAND") {
    area : 2.5 /* µm² */ ;
    pin (A, B) { direction : input; capacitance : 0.004; }
    pin (Y) { direction : "output"; function : "!(A \\
      B)";
      timing () { cell_rise (t) { values ("1, 2", \\
        "3, 4") } }
    }
  };
  cell (TIE) { area : 1; dont_use : true; pin (H) { direction : output; function : "1"; } }
}`;

describe('a library', () => {
  it('is read in its own units, however loosely it is written', () => {
    const library = readLibrary({ 'odd.lib': liberty });
    expect(library.voltage).toBeCloseTo(1.8);
    expect(library.cells.get('NAND')).toMatchObject({
      areaUm2: 2.5,
      inputs: ['A', 'B'],
      inputCapacitanceFf: expect.closeTo(4) as number,
      outputs: [{ name: 'Y', function: parseExpression('!(A & B)') }],
    });
    expect(findTie(library, 1)).toEqual({ type: 'TIE', pin: 'H' });
    expect(() => findTie(library, 0)).toThrow('no tie cell for constant 0');
  });

  it("takes the library's default for a pin without a capacitance", () => {
    const text = liberty
      .replace('capacitance : 0.004;', '')
      .replace('nom_voltage', 'default_input_pin_cap : 0.01; nom_voltage');
    expect(readLibrary({ 'odd.lib': text }).cells.get('NAND')!.inputCapacitanceFf).toBeCloseTo(10);
  });

  it('is of one corner', () => {
    const slow = liberty.replace('nom_voltage : 18', 'nom_voltage : 16');
    expect(() => readLibrary({ 'odd.lib': liberty, 'slow.lib': slow })).toThrow(
      'Liberty file slow.lib: its nom_voltage differs',
    );
  });

  it('is the same after printing', () => {
    const tree = parseLiberty(liberty);
    expect(parseLiberty(printLiberty(tree, () => true))).toEqual(tree);
  });

  it.each([
    [liberty.replace('time_unit : "10ps" ;', ''), 'it declares no time_unit'],
    [liberty.replace('10ps', '10 parsecs'), 'time_unit "10 parsecs" is not a unit'],
    [
      liberty.replace('nom_voltage : 18', 'nom_voltage : 1800'),
      'nom_voltage is missing or implausible',
    ],
    [liberty.slice(0, -3), 'line 15: expected "}" to close cell; the file may be cut short'],
    ['<html>', 'line 1: expected a library group'],
  ])('names what is wrong with it: %#', (text, cause) => {
    expect(() => readLibrary({ 'odd.lib': text })).toThrow(`Liberty file odd.lib: ${cause}`);
  });
});
