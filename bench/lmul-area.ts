// What each function of the L-Mul unit costs in area, from the bare sum up: tsx bench/lmul-area.ts
import { parametersSchema } from '../designs/float-unit/schema.ts';
import { buildStages, spanOf } from '../designs/float-unit/unit.ts';
import { fieldsOf } from '../designs/float/fields.ts';
import { type FloatFormat, type FormatName, formats } from '../designs/float/formats.ts';
import { correction } from '../designs/float/lmul.ts';
import { concat, defineModule, type Module, mux, toVerilog } from '../rtl/index.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { withWorkbench } from './workbench.ts';

/** A unit with only the first `functions` of: clipping, zero operands, flushing. */
function partial(format: FloatFormat, functions: number): Module {
  const { width, bias, mantissaBits } = format;
  return defineModule('lmul', { a: width, b: width }, (m, ports) => {
    const [a, b] = [fieldsOf(format, ports.a), fieldsOf(format, ports.b)];
    // Raised by one whole range, the sum has 00 on top when it underflows and 1x when it overflows.
    const offset = 2 ** (width - 1) - bias * 2 ** mantissaBits + correction(format);
    const sum = a.magnitude
      .extend(width + 1)
      .addWrap(b.magnitude)
      .addWrap(offset);
    const plain = fieldsOf(format, sum.truncate(width));
    const [over, inRange] = [sum.bit(width), sum.bit(width - 1)];
    const live = functions >= 2 ? a.exponent.any().and(b.exponent.any()) : m.constant(1, 1);
    const keeps = live.and(inRange);
    const keepsMantissa = functions >= 3 ? mux(plain.exponent.any(), keeps, 0) : keeps;
    const mask = concat(keeps.repeat(plain.exponent.width), keepsMantissa.repeat(mantissaBits));
    const clipped = plain.magnitude.and(mask).or(live.and(over).repeat(width - 1));
    return { result: concat(a.sign.xor(b.sign), functions >= 1 ? clipped : plain.magnitude) };
  });
}

function whole(format: FormatName, subnormals: string): Module {
  const parameters = parametersSchema.parse({ operation: 'lmul', format, subnormals });
  return buildStages(parameters, spanOf(parameters));
}

const rows: Record<string, (format: FormatName) => Module> = {
  'The sign and the sum': (format) => partial(formats[format], 0),
  'Underflow gives zero, and overflow all ones': (format) => partial(formats[format], 1),
  'A zero operand gives zero': (format) => partial(formats[format], 2),
  'A subnormal result is flushed': (format) => partial(formats[format], 3),
  'No result is infinite or NaN: our unit': (format) => whole(format, 'flush'),
  'With `subnormals: keep`': (format) => whole(format, 'keep'),
};

const names = ['fp8e4m3', 'bf16', 'fp32'] as const;
void withWorkbench(async (bench) => {
  console.log(`| µm², with all the rows above | ${names.join(' | ')} |\n| --- | --- | --- | --- |`);
  for (const [label, build] of Object.entries(rows)) {
    const row = [label];
    for (const top of names.map(build)) {
      const elaborate = await bench.elaborated(toVerilog(top), top.name);
      row.push((await bench.run(synthesize, { elaborate })).metrics.area_um2!.toFixed(0));
    }
    console.log(`| ${row.join(' | ')} |`);
  }
});
