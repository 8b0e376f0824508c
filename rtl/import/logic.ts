/** Yosys's combinational cells, with the meaning that its cell library gives them. */
import { concat, mux, pack, select, type Wire } from '../build/wire.ts';
import { divide } from '../library/divide.ts';
import type { Cell } from './netlist.ts';
import type { Wiring } from './wiring.ts';

/** How to build each output port of a cell. A result is cut or zero-extended to its port. */
export type Outputs = Record<string, () => Wire>;

export function logicCell(cell: Cell, wiring: Wiring): Outputs | undefined {
  const pins = new Pins(cell, wiring);
  const build = wordCell(pins) ?? gateCell(pins);
  return build ? { Y: () => build().asUnsigned() } : adderCell(pins);
}

class Pins {
  constructor(
    readonly cell: Cell,
    readonly wiring: Wiring,
  ) {}

  widthOf(...ports: string[]): number {
    return Math.max(1, ...ports.map((port) => this.cell.nets(port).length));
  }

  plain(port: string): Wire {
    return this.wiring.read(this.cell.nets(port));
  }

  /** An operand by its own signedness. */
  operand(port: string, width = this.widthOf(port)): Wire {
    return this.wiring.read(this.cell.nets(port), width, this.cell.flag(`${port}_SIGNED`));
  }

  /** A and B, which count as signed only if both are. */
  pair(widthA: number, widthB = widthA): [Wire, Wire] {
    const { cell, wiring } = this;
    const signed = cell.flag('A_SIGNED') && cell.flag('B_SIGNED');
    return [
      wiring.read(cell.nets('A'), widthA, signed),
      wiring.read(cell.nets('B'), widthB, signed),
    ];
  }
}

function wordCell(pins: Pins): (() => Wire) | undefined {
  const { cell, wiring } = pins;
  const type = cell.type.slice(1);
  const plain = (port: string) => pins.plain(port);
  const unary = () => pins.operand('A', pins.widthOf('Y'));
  const shifted = () => pins.operand('A', pins.widthOf('A', 'Y'));
  const binary = (ports: string[], apply: (a: Wire, b: Wire) => Wire) => () =>
    apply(...pins.pair(pins.widthOf(...ports)));
  switch (type) {
    case 'pos':
    case 'barrier':
      return unary;
    case 'not':
      return () => unary().not();
    case 'neg':
      return () => unary().negate();
    case 'and':
    case 'or':
    case 'xor':
      return binary(['Y'], (a, b) => a[type](b));
    case 'xnor':
      return binary(['Y'], (a, b) => a.xor(b).not());
    case 'add':
    case 'sub':
      return binary(['Y'], (a, b) => a[`${type}Wrap`](b));
    case 'mul':
      return () => {
        const width = pins.widthOf('Y');
        const [a, b] = pins.pair(
          Math.min(width, pins.widthOf('A')),
          Math.min(width, pins.widthOf('B')),
        );
        return a.mul(b).resize(width);
      };
    case 'div':
    case 'mod':
    case 'divfloor':
    case 'modfloor':
      return binary(['A', 'B', 'Y'], (a, b) => division(type, a, b));
    case 'pow':
      return () => power(shifted(), pins.operand('B'));
    case 'lt':
    case 'le':
    case 'gt':
    case 'ge':
    case 'eq':
    case 'ne':
      return binary(['A', 'B'], (a, b) => a[type](b));
    case 'eqx':
      return binary(['A', 'B'], (a, b) => a.eq(b));
    case 'nex':
      return binary(['A', 'B'], (a, b) => a.ne(b));
    case 'reduce_and':
      return () => (cell.nets('A').length > 0 ? plain('A').all() : wiring.constant(1n, 1));
    case 'reduce_or':
    case 'reduce_bool':
      return () => plain('A').any();
    case 'reduce_xor':
      return () => plain('A').parity();
    case 'reduce_xnor':
      return () => plain('A').parity().not();
    case 'logic_not':
      return () => plain('A').any().not();
    case 'logic_and':
      return () => plain('A').any().and(plain('B').any());
    case 'logic_or':
      return () => plain('A').any().or(plain('B').any());
    case 'shl':
    case 'sshl':
      return () => shifted().shl(plain('B'));
    case 'shr':
      return () => shifted().asUnsigned().shr(plain('B'));
    case 'sshr':
      return () => shifted().shr(plain('B'));
    case 'shift':
    case 'shiftx':
      return () => {
        const [value, distance] = [shifted().asUnsigned(), plain('B')];
        const right = value.shr(distance);
        return cell.flag('B_SIGNED')
          ? mux(distance.msb, value.shl(distance.negate()), right)
          : right;
      };
    case 'slice':
      return () => wiring.read(cell.nets('A').slice(cell.number('OFFSET')));
    case 'concat':
      return () => wiring.read([...cell.nets('A'), ...cell.nets('B')]);
    case 'mux':
      return () => mux(plain('S'), plain('B'), plain('A'));
    case 'bwmux':
      return () =>
        plain('B')
          .and(plain('S'))
          .or(plain('A').and(plain('S').not()));
    case 'pmux':
      return () => {
        const [width, cases] = [pins.widthOf('Y'), cell.nets('B')];
        const choice = (at: number) => wiring.read(cases.slice(at * width, (at + 1) * width));
        return cell
          .nets('S')
          .reduceRight((rest, net, at) => mux(wiring.read([net]), choice(at), rest), plain('A'));
      };
    case 'bmux':
      return () => select(plain('S'), plain('A').split(pins.widthOf('Y')), 0);
    case 'demux':
      return () => {
        const [value, index] = [plain('A'), plain('S')];
        const length = pins.widthOf('Y') / value.width;
        return pack(Array.from({ length }, (_, at) => mux(index.eq(at), value, 0)));
      };
    case 'lut':
      return () => wiring.constant(cell.bits('LUT'), 2 ** pins.widthOf('A')).shr(plain('A'));
    case 'sop':
      return () => sumOfProducts(cell, wiring);
    default:
      return undefined;
  }
}

function division(type: string, a: Wire, b: Wire): Wire {
  const { quotient, remainder } = divide(a, b);
  if (!a.signed || !type.endsWith('floor')) return type.startsWith('div') ? quotient : remainder;
  const roundedUp = remainder.any().and(a.msb.xor(b.msb));
  if (type === 'modfloor') return mux(roundedUp, remainder.addWrap(b), remainder);
  return mux(roundedUp, quotient.addWrap(-1), quotient);
}

function power(base: Wire, exponent: Wire): Wire {
  let square = base.asUnsigned();
  const one = square.and(0).or(1);
  let result = one;
  for (const bit of exponent.split()) {
    result = mux(bit, result.mul(square).truncate(base.width), result);
    square = square.mul(square).truncate(base.width);
  }
  if (!exponent.signed) return result;
  // Only 1 and -1 have a negative power that does not round to 0.
  const isUnit = base.asUnsigned().eq(one).or(base.all().and(base.signed));
  return mux(exponent.msb.and(isUnit.not()), 0, result);
}

/** Each product has two bits for each input: whether it must be 0, and whether it must be 1. */
function sumOfProducts(cell: Cell, wiring: Wiring): Wire {
  const inputs = cell.nets('A').map((net) => wiring.read([net]));
  const table = Array.from(cell.bits('TABLE').toString(2));
  const products = Array.from({ length: cell.number('DEPTH') }, () => {
    const [first = wiring.constant(1n, 1), ...others] = inputs.flatMap((input) => {
      const [low, high] = [table.pop() === '1', table.pop() === '1'];
      return [...(low ? [input.not()] : []), ...(high ? [input] : [])];
    });
    return first.and(...others);
  });
  return products.length > 0 ? pack(products).any() : wiring.constant(0n, 1);
}

function adderCell(pins: Pins): Outputs | undefined {
  const plain = (port: string) => pins.plain(port);
  const carriesOut = (a: Wire, b: Wire) =>
    a
      .add(b)
      .addWrap(plain('CI'))
      .xor(a.xor(b).extend(a.width + 1))
      .shr(1);
  switch (pins.cell.type) {
    case '$fa':
      return {
        Y: () => plain('A').xor(plain('B'), plain('C')),
        X: () =>
          plain('A')
            .and(plain('B'))
            .or(plain('C').and(plain('A').xor(plain('B')))),
      };
    case '$lcu':
      return { CO: () => carriesOut(plain('G').or(plain('P')), plain('G')) };
    case '$alu': {
      const output = (apply: (a: Wire, b: Wire) => Wire) => () => {
        const [a, b] = pins.pair(pins.widthOf('Y'));
        return apply(a.asUnsigned(), mux(plain('BI'), b.not(), b).asUnsigned());
      };
      return {
        X: output((a, b) => a.xor(b)),
        Y: output((a, b) => a.addWrap(b).addWrap(plain('CI'))),
        CO: output(carriesOut),
      };
    }
    default:
      return undefined;
  }
}

function gateCell(pins: Pins): (() => Wire) | undefined {
  const gate = (ports: string, apply: (...bits: [Wire, Wire, Wire, Wire]) => Wire) => () =>
    apply(...(Array.from(ports, (port) => pins.plain(port)) as [Wire, Wire, Wire, Wire]));
  const wideMux = (selects: string, data: string) => () =>
    select(
      concat(...Array.from(selects, (port) => pins.plain(port))),
      Array.from(data, (port) => pins.plain(port)),
    );
  const gates: Record<string, () => Wire> = {
    $_NOT_: gate('A', (a) => a.not()),
    $_AND_: gate('AB', (a, b) => a.and(b)),
    $_NAND_: gate('AB', (a, b) => a.and(b).not()),
    $_OR_: gate('AB', (a, b) => a.or(b)),
    $_NOR_: gate('AB', (a, b) => a.or(b).not()),
    $_XOR_: gate('AB', (a, b) => a.xor(b)),
    $_XNOR_: gate('AB', (a, b) => a.xor(b).not()),
    $_ANDNOT_: gate('AB', (a, b) => a.and(b.not())),
    $_ORNOT_: gate('AB', (a, b) => a.or(b.not())),
    $_MUX_: gate('SBA', mux),
    $_NMUX_: gate('SBA', (s, b, a) => mux(s, b, a).not()),
    $_AOI3_: gate('ABC', (a, b, c) => a.and(b).or(c).not()),
    $_OAI3_: gate('ABC', (a, b, c) => a.or(b).and(c).not()),
    $_AOI4_: gate('ABCD', (a, b, c, d) => a.and(b).or(c.and(d)).not()),
    $_OAI4_: gate('ABCD', (a, b, c, d) => a.or(b).and(c.or(d)).not()),
    $_MUX4_: wideMux('TS', 'ABCD'),
    $_MUX8_: wideMux('UTS', 'ABCDEFGH'),
    $_MUX16_: wideMux('VUTS', 'ABCDEFGHIJKLMNOP'),
  };
  return gates[pins.cell.type];
}
