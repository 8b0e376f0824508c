import { z } from 'zod';
import { formatNames } from '../float/formats.ts';
import { unitSettings } from '../float/settings.ts';
import { leastBufferKib, mostBufferKib } from './hardware/dimensions.ts';

export const dataflows = ['dip', 'ws', 'is', 'os'] as const;

const operandType = z.enum([...formatNames, 'int8']).default('bf16');

export const parametersSchema = z
  .strictObject({
    size: z.int().min(2).max(64).default(8).describe('Rows of the array'),
    columns: z.int().min(2).max(64).optional().describe('Columns of the array (default: size)'),
    dataflow: z
      .enum(dataflows)
      .default('dip')
      .describe('Diagonal-input permuted (DiP), or weight-, input- or output-stationary'),
    multiplier: z
      .enum(['ieee', 'lmul', 'int8', 'both'])
      .default('ieee')
      .describe('The multiplier in each PE; both has ieee and lmul, chosen by lmul_layers'),
    lmul_layers: z
      .array(z.int().min(0), 'must be one list of layers, written {value: [0, 1]}')
      .optional()
      .describe('With multiplier both: the dense layers, from 0, that use L-Mul (default: [0])'),
    weight: operandType.describe('Format of weights; always int8 with multiplier int8'),
    activation: operandType.describe('Format of inputs and outputs; likewise'),
    accumulator: z
      .enum([...formatNames, 'int32'])
      .optional()
      .describe('Format of sums (default: as activation); always int32 with multiplier int8'),
    pipeline: z
      .enum(['none', 'pe', 'full'])
      .default('none')
      .describe('pe registers the product; full also pipelines the multipliers and adders'),
    ...unitSettings,
    batch: z
      .int()
      .min(1)
      .max(4096)
      .default(64)
      .describe('Rows streamed past each stationary tile, and words in each accumulator bank'),
    overlap: z
      .boolean()
      .default(false)
      .describe('The next tile loads while this one computes; os has no tiles to load'),
    buffer_kib: z
      .int()
      .min(0)
      .max(mostBufferKib)
      .default(0)
      .describe(
        'On-chip buffer for weights, inputs and outputs, with DMA and a sequencer; 0: none',
      ),
    bandwidth: z
      .union(
        [z.number().min(0.01), z.enum(['unlimited'])],
        'must be a number of bytes, or unlimited',
      )
      .default('unlimited')
      .describe('Bytes a cycle to and from DRAM'),
  })
  .superRefine((parameters, context) => {
    const refuse = (field: string, message: string) =>
      context.addIssue({ code: 'custom', path: [field], message });
    for (const field of ['weight', 'activation', 'accumulator'] as const) {
      if (parameters.multiplier !== 'int8' && parameters[field]?.startsWith('int')) {
        refuse(field, `${parameters[field]} needs multiplier int8; use ${formatNames.join(', ')}`);
      }
    }
    const { size, columns = size } = parameters;
    if (parameters.dataflow === 'dip' && columns !== size) {
      refuse(
        'columns',
        `dataflow dip needs a square array, as its inputs wrap around the columns: ` +
          `use columns ${size}, or dataflow ws, is or os`,
      );
    }
    if (parameters.buffer_kib > 0 && context.issues.length === 0) {
      const least = leastBufferKib(resolveParameters(parameters));
      if (parameters.buffer_kib < least) {
        refuse(
          'buffer_kib',
          `is too small for any tiling on this array: the least that works is ${least}`,
        );
      }
    }
    if (
      parameters.dataflow === 'os' &&
      parameters.pipeline === 'full' &&
      parameters.multiplier !== 'int8'
    ) {
      refuse(
        'pipeline',
        'an output-stationary PE adds to its own sum every cycle, which a pipelined adder ' +
          'cannot do; with dataflow os use pipeline none or pe',
      );
    }
  });

export type SystolicParameters = z.output<typeof parametersSchema>;

/** Fills in dependent defaults, and gives settings that have no effect one fixed value. */
export function resolveParameters(parameters: SystolicParameters): SystolicParameters {
  const { lmul_layers = [0], ...rest } = {
    ...parameters,
    columns: parameters.columns ?? parameters.size,
    overlap: parameters.overlap && parameters.dataflow !== 'os',
  };
  if (rest.multiplier === 'int8') {
    return {
      ...rest,
      weight: 'int8',
      activation: 'int8',
      accumulator: 'int32',
      subnormals: 'flush',
    };
  }
  const accumulator = rest.accumulator ?? formatNames.find((name) => name === rest.activation);
  return { ...rest, accumulator, ...(rest.multiplier === 'both' && { lmul_layers }) };
}
