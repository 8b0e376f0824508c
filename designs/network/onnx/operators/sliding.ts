import { refuse } from '../../refuse.ts';
import { describeShape, type Shape } from '../../shape.ts';
import type { WindowAxis } from '../../windows.ts';
import type { NodeReader } from '../node.ts';

/** Reads how a convolution or a pool slides over its first input. */
export function readWindowAxes(node: NodeReader, kernels: Shape, roundUp = false): WindowAxis[] {
  const { shape } = node.input(0);
  const lengths = shape.slice(2);
  if (kernels.length === 0 || kernels.length !== lengths.length) {
    refuse(
      `a kernel of ${describeShape(kernels)} does not suit an input of ${describeShape(shape)}`,
    );
  }
  const autoPad = node.choice('auto_pad', ['NOTSET', 'VALID', 'SAME_UPPER', 'SAME_LOWER']);
  const [strides, dilations, pads] = ['strides', 'dilations', 'pads'].map((name) =>
    node.numbers(name),
  );
  return lengths.map((length, axis) => {
    const kernel = kernels[axis]!;
    const stride = strides?.[axis] ?? 1;
    const dilation = dilations?.[axis] ?? 1;
    if (Math.min(kernel, stride, dilation) < 1) {
      refuse('kernels, strides and dilations must be positive');
    }
    const reach = (kernel - 1) * dilation + 1;
    let [padBefore, padAfter] = [pads?.[axis] ?? 0, pads?.[axis + lengths.length] ?? 0];
    if (autoPad === 'SAME_UPPER' || autoPad === 'SAME_LOWER') {
      const total = Math.max((Math.ceil(length / stride) - 1) * stride + reach - length, 0);
      padBefore = autoPad === 'SAME_UPPER' ? Math.floor(total / 2) : Math.ceil(total / 2);
      padAfter = total - padBefore;
    }
    const moves = (length + padBefore + padAfter - reach) / stride;
    // Rounding up never adds a window that starts in the padding after the input.
    const addsWindow = roundUp && Math.ceil(moves) * stride < length + padBefore;
    const positions = 1 + (addsWindow ? Math.ceil(moves) : Math.floor(moves));
    if (positions < 1) refuse(`a kernel that reaches ${reach} does not fit an axis of ${length}`);
    return { length, kernel, stride, dilation, padBefore, padAfter, positions };
  });
}
