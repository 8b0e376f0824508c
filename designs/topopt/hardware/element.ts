import { concat, defineModule, mux, pack, signed, type Wire } from '../../../rtl/index.ts';
import { opcodes } from '../isa/instruction.ts';
import { ELEMENT_DOFS } from '../memory-map.ts';
import { wordBits, type Machine } from '../parameters.ts';
import type { StiffnessTable } from './stiffness-table.ts';
import { decoder, range } from './wires.ts';

const keep = { keep: true };

/** The rows of P words in a vector. */
export function chunksOf({ pes }: Machine): number {
  return ELEMENT_DOFS / pes;
}

/** What the ALU does, decoded once for all PEs. With none set, it gives the product. */
export function aluControls(opcode: Wire) {
  const is = decoder(opcode, opcodes);
  return {
    adds: is('add', 'sub', 'abs'),
    subtracts: is('add').not(),
    compares: is('max', 'min'),
    wantsLesser: is('min'),
    isAbs: is('abs'),
    isNez: is('nez'),
  };
}

/** A PE's choice of operands, which forwards its own last result in place of an X register. */
export function operandPicker(machine: Machine, stiffness: StiffnessTable) {
  const width = wordBits(machine);
  return defineModule(
    'pe_operands',
    {
      ...{ vA: width, xA: width, commonA: width, aInV: 1, aIsCommon: 1, forwardA: 1 },
      ...{ vB: width, xB: width, scalarB: width, bInV: 1, bInX: 1, bIsStiffness: 1, forwardB: 1 },
      ...{ stiffnessCode: stiffness.codeBits, result: width },
      ...{ borrow: 1, factorA: width, factorB: width },
    },
    (m, ports) => {
      const own = mux(ports.aInV, ports.vA, mux(ports.forwardA, ports.result, ports.xA));
      const entry = m.rom('stiffness', width, stiffness.values).read(ports.stiffnessCode);
      const xB = mux(ports.forwardB, ports.result, ports.xB);
      const otherB = mux(ports.bIsStiffness, entry, ports.scalarB);
      const b = mux(ports.bInV, ports.vB, mux(ports.bInX, xB, otherB));
      return {
        own,
        nextA: mux(ports.borrow, ports.factorA, mux(ports.aIsCommon, ports.commonA, own)),
        nextB: mux(ports.borrow, ports.factorB, b),
      };
    },
    keep,
  );
}

/**
 * A PE's ALU and result register, and the sums of `mac.kv`. That goes through KE column by column, so
 * the PE keeps a sum for each of its rows, in a ring.
 */
export function arithmeticUnit(machine: Machine) {
  const width = wordBits(machine);
  return defineModule(
    'pe_alu',
    {
      ...{ a: signed(width), b: signed(width), product: width, quotient: width },
      ...{ computes: 1, multiplies: 1, divided: 1, turnsRing: 1, accumulates: 1 },
      ...{ adds: 1, subtracts: 1, compares: 1, wantsLesser: 1, isAbs: 1, isNez: 1 },
    },
    (m, { a, b, product, quotient, ...is }) => {
      const left = mux(is.isAbs, 0, a).extend(width + 1);
      const right = mux(is.isAbs, a, b).extend(width + 1);
      const subtracts = is.subtracts.and(is.isAbs.not().or(a.msb));
      const total = left
        .asUnsigned()
        .addWrap(right.asUnsigned().xor(subtracts.repeat(width + 1)))
        .addWrap(subtracts);
      const extreme = mux(total.msb.eq(is.wantsLesser), a, b);
      const oneOrZero = concat(a.any(), m.constant(0, machine.fraction_bits)).extend(width);
      const plain = mux(is.adds, total.truncate(width), mux(is.compares, extreme, oneOrZero));

      const result = m.register('outcome', width);
      const isPlain = is.computes.and(pack([is.adds, is.compares, is.isNez]).any());
      m.when(is.divided, () => result.assign(quotient))
        .elseWhen(isPlain, () => result.assign(plain))
        .elseWhen(is.computes.or(is.multiplies), () => result.assign(product));

      const oldest = m.wire('oldest', width);
      const sum = result.addWrap(mux(is.accumulates, oldest, 0));
      oldest.assign(
        range(chunksOf(machine)).reduce(
          (newer) => m.delay('ring', newer, { enable: is.turnsRing }),
          sum,
        ),
      );
      return { result, sum };
    },
    keep,
  );
}

/** Adds up the PEs' results, into the sum of a `red` or the total of a packet's `mac`. */
export function reducer(machine: Machine) {
  const width = wordBits(machine);
  return defineModule(
    'reducer',
    { results: machine.pes * width, reduces: 1, continues: 1, totals: 1, clearsTotal: 1 },
    (m, { results, reduces, continues, totals, clearsTotal }) => {
      const partial = m.register('partial', width, { enable: reduces });
      const total = m.register('running_total', width);
      // Without the gate, the tree would switch under every instruction.
      const isUsed = reduces.or(totals);
      const terms = results.split(width).map((result) => mux(isUsed, result, 0));
      terms.push(mux(totals, total, mux(continues, partial, 0)));
      while (terms.length > 1) terms.push(terms.shift()!.addWrap(terms.shift()!));
      const sum = terms[0]!;
      partial.assign(sum);
      m.when(clearsTotal, () => total.assign(0)).elseWhen(totals, () => total.assign(sum));
      return { sum, total };
    },
    keep,
  );
}
