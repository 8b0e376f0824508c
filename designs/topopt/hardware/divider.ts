/** Newton-Raphson division. A divider takes its operands at `start`, and answers with `done`. */
import { concat, defineModule, mux, pack, signed } from '../../../rtl/index.ts';
import type { Builder, Wire } from '../../../rtl/index.ts';
import { fixedRatio } from '../fixed.ts';
import { wordBits, type FixedFormat } from '../parameters.ts';
import { multiplyAdd } from './multiplier.ts';
import { range, stage } from './wires.ts';

const REFINEMENTS = 3;
const keep = { keep: true };

/** Cycles from `start` to `done`. */
export const PIPELINED_LATENCY = 2 * REFINEMENTS + 3;
export const ITERATIVE_LATENCY = 4 * REFINEMENTS + 5;

/** The estimate of 1/d stays below 4, and its residual 1 − d·x within ±1/8. */
const estimateBits = ({ fraction_bits }: FixedFormat) => fraction_bits + 2;
const residualBits = ({ fraction_bits }: FixedFormat) => fraction_bits - 2;

/** Gives `divisor` in [0.5, 1) after one cycle, and the rest after two. All hold until the next. */
function normaliser(format: FixedFormat) {
  const width = wordBits(format);
  return defineModule(
    'divider_normaliser',
    { start: 1, a: signed(width), b: width },
    (m, { start, a, b }) => {
      let aligned = mux(b.any(), mux(b.msb, b.negate(), b), 1);
      const shiftBits: Wire[] = [];
      for (let places = 2 ** Math.floor(Math.log2(width - 1)); places >= 1; places /= 2) {
        const isClear = aligned.slice(width - 1, width - places).eq(0);
        aligned = mux(isClear, aligned.shl(places), aligned);
        shiftBits.push(isClear);
      }
      const whole = width - format.fraction_bits;
      const divisor = aligned.slice(width - 1, whole);
      const first = stage(m, 'first', { divisor, shift: concat(...shiftBits), a, b: b.msb }, start);

      const shifted = first.a.extend(2 * width - 1).shl(first.shift);
      const signs = shifted.slice(2 * width - 2, whole + width - 1);
      const saturated = signs.ne(first.a.msb.repeat(signs.width));
      const second = {
        dividend: shifted.slice(whole + width - 1, whole),
        saturated,
        negative: first.b.xor(saturated.and(first.a.msb)),
      };
      const started = m.delay('started', start, { reset: 0 });
      return { divisor: first.divisor, ...stage(m, 'second', second, started) };
    },
    keep,
  );
}

function signedQuotient(m: Builder, product: Wire, flags: Record<'saturated' | 'negative', Wire>) {
  const largest = m.constant((1n << BigInt(product.width - 1)) - 1n, product.width);
  return mux(
    flags.saturated,
    mux(flags.negative, largest.not(), largest),
    mux(flags.negative, product.negate(), product),
  );
}

/** c − a ⊗ b, as the complement of a sum. */
function multiplySubtract(m: Builder, a: Wire, b: Wire, c: Wire, format: FixedFormat): Wire {
  return multiplyAdd(m, a, b, c.not(), format.fraction_bits).not();
}

function firstEstimate(format: FixedFormat) {
  return defineModule(
    'divider_estimate',
    { valid: 1, divisor: format.fraction_bits },
    (m, { valid, divisor }) => {
      const ratio = (numerator: number) =>
        m.constant(fixedRatio(numerator, 17, format), estimateBits(format));
      const x = multiplySubtract(m, ratio(32), divisor, ratio(48), format);
      return { nextX: m.delay('estimate', x, { enable: valid }) };
    },
    keep,
  );
}

/** Takes two cycles: `starts` in the first, `continues` in the second. */
function refinement(format: FixedFormat) {
  return defineModule(
    'divider_refinement',
    { starts: 1, continues: 1, divisor: format.fraction_bits, x: estimateBits(format) },
    (m, { starts, continues, divisor, x }) => {
      // In so few bits, 1 is 0.
      const one = m.constant(0, residualBits(format));
      const difference = multiplySubtract(m, divisor, x, one, format);
      const residual = m.delay('residual', difference.asSigned(), { enable: starts });
      const held = m.delay('held', x);
      const refined = multiplyAdd(m, held, residual, held, format.fraction_bits);
      return { nextX: m.delay('estimate', refined, { enable: continues }) };
    },
    keep,
  );
}

function lastProduct(format: FixedFormat) {
  const width = wordBits(format);
  return defineModule(
    'divider_quotient',
    { valid: 1, x: estimateBits(format), dividend: signed(width), saturated: 1, negative: 1 },
    (m, { valid, x, dividend, ...flags }) => {
      const product = multiplyAdd(m, dividend, x, m.constant(0, width), format.fraction_bits);
      const held = m.delay('product', product, { enable: valid });
      return { quotient: signedQuotient(m, held, stage(m, 'last', flags)) };
    },
    keep,
  );
}

/** Carries the normalised operands along the pipeline. Bit n of `valid` is for cycle n + 1. */
function operandLine(format: FixedFormat) {
  return defineModule(
    'divider_line',
    { start: 1, divisor: format.fraction_bits, dividend: wordBits(format) + 2 },
    (m, { start, divisor, dividend }) => {
      const later = (wire: Wire, cycles: number) =>
        range(cycles).reduce((earlier) => m.delay('passing', earlier), wire);
      const divisors = [later(divisor, 1)];
      while (divisors.length < REFINEMENTS) divisors.push(later(divisors.at(-1)!, 2));
      return {
        valid: progress(m, start, PIPELINED_LATENCY),
        divisors: pack(divisors),
        lastDividend: later(dividend, 2 * REFINEMENTS),
      };
    },
    keep,
  );
}

/** Bit n is set n + 1 cycles after `start`. */
function progress(m: Builder, start: Wire, cycles: number): Wire {
  const elapsed = m.register('elapsed', cycles, { reset: 0 });
  elapsed.assign(concat(elapsed.truncate(cycles - 1), start));
  return elapsed;
}

/** A multiplier for each of the eight products, so a division can start in every cycle. */
export function pipelinedDivider(format: FixedFormat) {
  const width = wordBits(format);
  return defineModule('pipelined_divider', { start: 1, a: width, b: width }, (m, inputs) => {
    const { divisor, ...normal } = m.instance('normalise', normaliser(format), inputs);
    const { valid, divisors, lastDividend } = m.instance('line', operandLine(format), {
      start: inputs.start,
      divisor,
      dividend: pack([normal.dividend, normal.saturated, normal.negative]),
    });
    const refine = refinement(format);
    let x = m.instance('estimate', firstEstimate(format), { valid: valid.bit(0), divisor }).nextX;
    divisors.split(divisor.width).forEach((passing, round) => {
      const [starts, continues] = [valid.bit(2 * round + 1), valid.bit(2 * round + 2)];
      x = m.instance('refine', refine, { starts, continues, divisor: passing, x }).nextX;
    });
    const { quotient } = m.instance('finish', lastProduct(format), {
      valid: valid.bit(2 * REFINEMENTS + 1),
      x,
      dividend: lastDividend.truncate(width),
      saturated: lastDividend.bit(width),
      negative: lastDividend.msb,
    });
    return { done: valid.msb, quotient };
  });
}

/**
 * The same eight products, one after another on the PE's multiplier. With `borrow` it offers two
 * factors, and two cycles later it finds their product in `result`.
 */
export function iterativeDivider(format: FixedFormat) {
  const width = wordBits(format);
  return defineModule(
    'iterative_divider',
    { start: 1, a: width, b: width, result: width },
    (m, { result, ...operands }) => {
      const normal = m.instance('normalise', normaliser(format), operands);
      const elapsed = progress(m, operands.start, ITERATIVE_LATENCY);
      /** Whether it is the turn of one of these products, counted from 0. */
      const turnOf = (...products: number[]) =>
        pack(products.map((product) => elapsed.bit(2 * product))).any();
      const rounds = range(REFINEMENTS);
      const lastTurn = 2 * REFINEMENTS + 1;
      const [seeding, finishing] = [turnOf(0), turnOf(lastTurn)];
      const correcting = turnOf(...rounds.map((round) => 2 * round + 2));
      const ratio = (numerator: number) => m.constant(fixedRatio(numerator, 17, format), width);

      // One adder makes the first estimate, each residual and each better estimate.
      const x = m.register('estimate', estimateBits(format));
      const subtracts = correcting.or(turnOf(1));
      const base = mux(correcting, ratio(17), mux(turnOf(1), ratio(48), x.extend(width)));
      const sum = base.addWrap(result.xor(subtracts.repeat(width))).addWrap(subtracts);
      const borrow = turnOf(...range(lastTurn + 1));
      m.when(borrow.and(correcting.not()), () => x.assign(sum.truncate(x.width)));
      return {
        borrow,
        factorA: mux(
          finishing,
          normal.dividend,
          mux(correcting, x.extend(width), normal.divisor.extend(width)),
        ),
        factorB: mux(seeding, ratio(32), sum),
        done: elapsed.msb,
        quotient: signedQuotient(m, result, normal),
      };
    },
    keep,
  );
}
