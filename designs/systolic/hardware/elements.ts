/** The parts that a chip has many of. Each is kept a unit, so it is compiled and mapped once. */
import { addressWidth, defineModule, mux, type Wire } from '../../../rtl/index.ts';
import { Datapath } from '../../float/datapath.ts';
import { shiftWidth } from './instruction.ts';
import type { Architecture } from './architecture.ts';

const unit = { keep: true };

/** The operand that stays in the PEs of a banked dataflow, and the one that streams past it. */
export function rolesOf<Item>({ parameters }: Architecture, { weight, input }: Record<Role, Item>) {
  return parameters.dataflow === 'is'
    ? { stationary: input, streamed: weight }
    : { stationary: weight, streamed: input };
}
type Role = 'weight' | 'input';

/**
 * Holds one operand, passes the other on, and adds their product to the sum from above. With
 * `overlap`, loads pass through a spare register, and `swap` takes the operand from there.
 */
export function stationaryElement(architecture: Architecture, { adds }: { adds: boolean }) {
  const { arithmetic, parameters } = architecture;
  const { stationary, streamed } = rolesOf(architecture, arithmetic);
  const shapes: Record<string, number> = {
    load: 1,
    ...(parameters.overlap && { swap: 1 }),
    lmul: 1,
    stationary_in: stationary.width,
    streamed_in: streamed.width,
    sum_in: arithmetic.partialWidth,
  };
  return defineModule(
    adds ? 'pe' : 'pe_top',
    shapes,
    (m, ports) => {
      const path = new Datapath(m, parameters.fast);
      const loaded = m.delay('stationary', ports.stationary_in!, { enable: ports.load! });
      const held = ports.swap ? m.delay('active', loaded, { enable: ports.swap }) : loaded;
      const passing = m.delay('streamed', ports.streamed_in!);
      const [weight, input] = parameters.dataflow === 'is' ? [passing, held] : [held, passing];
      const product = registeredProduct(path, architecture, weight, input, ports.lmul!);
      const sum = adds ? arithmetic.add(path, ports.sum_in!, product) : product;
      return { stationary_out: loaded, streamed_out: passing, sum_out: m.delay('sum', sum) };
    },
    unit,
  );
}

/** An output-stationary array adds in every cycle, so all that feeds its sums must start at zero. */
export const startsAtZero = { reset: 0 };

/** Passes both operands on and keeps its sum, until that drains down the column. */
export function accumulatingElement(architecture: Architecture) {
  const { arithmetic, parameters } = architecture;
  return defineModule(
    'pe',
    {
      drain: 1,
      lmul: 1,
      weight_in: arithmetic.weight.width,
      input_in: arithmetic.input.width,
      sum_in: arithmetic.partialWidth,
    },
    (m, ports) => {
      const path = new Datapath(m, parameters.fast);
      const weight = m.delay('weight', ports.weight_in, startsAtZero);
      const input = m.delay('activation', ports.input_in, startsAtZero);
      const product = registeredProduct(path, architecture, weight, input, ports.lmul);
      const sum = m.register('sum', arithmetic.partialWidth, startsAtZero);
      sum.assign(mux(ports.drain, ports.sum_in, arithmetic.add(path, sum, product)));
      return { weight_out: weight, input_out: input, sum_out: sum };
    },
    unit,
  );
}

function registeredProduct(
  path: Datapath,
  architecture: Architecture,
  weight: Wire,
  input: Wire,
  lmul: Wire,
) {
  const { arithmetic, banked } = architecture;
  const product = arithmetic.multiply(path, weight, input, lmul);
  if (arithmetic.productLatency === 0) return product.named('product');
  return path.m.delay('product', product, banked ? {} : startsAtZero);
}

export function delayLine(width: number, cycles: number) {
  return defineModule(
    'delay_line',
    { value: width },
    (m, { value }) => ({ delayed: new Datapath(m, false).delayed('value', value, cycles) }),
    unit,
  );
}

/** One column's partial sums, and the adder that joins them with the array's. */
export function accumulatorBank({ arithmetic, parameters }: Architecture) {
  const address = addressWidth(parameters.batch);
  return defineModule(
    'accumulator_bank',
    {
      partial: arithmetic.partialWidth,
      accumulate: 1,
      read_enable: 1,
      read_address: address,
      write_enable: 1,
      write_address: address,
    },
    (m, ports) => {
      const words = m.memory('sums', { width: arithmetic.sumWidth, depth: parameters.batch });
      const stored = words.readSync(ports.read_address, ports.read_enable);
      // Overwriting adds the identity, so that both modes take one path and equally long.
      const base = mux(ports.accumulate, stored, arithmetic.identity);
      const sum = arithmetic.add(new Datapath(m, parameters.fast), base, ports.partial);
      words.write(ports.write_address, sum, ports.write_enable);
      return { sum };
    },
    unit,
  );
}

/** One column's activation function. It takes only finished sums, and lies still otherwise. */
export function activationUnit({ arithmetic, parameters, stagedActivation }: Architecture) {
  const { sumWidth } = arithmetic;
  return defineModule(
    'activation_unit',
    { sum: sumWidth, bias: sumWidth, emit: 1, relu: 1, sigmoid: 1, shift: shiftWidth },
    (m, { sum, bias, emit, ...controls }) => {
      const finished = m.delay('finished', sum, { enable: emit });
      const { result } = arithmetic.activation
        .pipeline(controls)
        .build(new Datapath(m, parameters.fast), { sum: finished, bias }, stagedActivation);
      return { result: m.delay('activated', result) };
    },
    unit,
  );
}
