/** Plans a whole network: a program for each layer, or for each chain of layers. */
import type { DenseLayer } from '../../../network/dense.ts';
import type { Network, Operation } from '../../../network/network.ts';
import { sequence } from '../../../network/shape.ts';
import { codecOf, type Codec } from '../codec.ts';
import type { LayerShape } from './pieces.ts';
import { tileLayers } from './search.ts';
import type { Target, Tiling } from './tiling.ts';

/** What the chip runs from `start` to `done`. */
export interface Program {
  tiling: Tiling;
  layers: { layer: DenseLayer; codec: Codec }[];
}

export function programsOf(target: Target, network: Network, samples: number): Program[] {
  const chains: (Program['layers'][number] & { shape: LayerShape })[][] = [];
  for (const [index, operation] of network.operations.entries()) {
    for (const layer of operation.layers) {
      const codec = codecOf(target.architecture.parameters, layer);
      const { rows: inputs, columns: outputs } = layer.weights;
      const shape = {
        rows: operation.rows * samples,
        inputs,
        outputs,
        ones: codec.terms > inputs,
        settings: codec.settings,
        windows: layer.windows,
      };
      const before = chains.at(-1)?.at(-1);
      const isChained =
        before && followsDirectly(network, index) && takesBits(target, before.codec, codec);
      if (!isChained) chains.push([]);
      chains.at(-1)!.push({ layer, codec, shape });
    }
  }

  // The groups of a convolution, and many layers of a deep network, have one shape.
  const known = new Map<string, Tiling[]>();
  return chains.flatMap((chain) => {
    const shapes = chain.map(({ shape }) => shape);
    const key = JSON.stringify(shapes);
    if (!known.has(key)) known.set(key, tileLayers(target, shapes));
    return known.get(key)!.map((tiling) => ({
      tiling,
      layers: chain.splice(0, tiling.layers.length),
    }));
  });
}

/** Whether an operation's rows are the very rows that the one before gives, and nobody else's. */
function followsDirectly({ operations, output }: Network, index: number): boolean {
  const [before, operation] = [operations[index - 1], operations[index]!];
  const isMatrix = (it?: Operation) => it?.layers.length === 1 && !it.layers[0]!.windows;
  const readers = operations.filter(({ sources }) => sources.includes(index));
  return (
    isMatrix(before) &&
    isMatrix(operation) &&
    before!.rows === operation.rows &&
    output !== index &&
    readers.length === 1 &&
    readers[0] === operation
  );
}

/** Whether the array can read one layer's results as the next one's inputs, with no host between. */
function takesBits({ architecture }: Target, before: Codec, next: Codec): boolean {
  const { dataflow, size, multiplier } = architecture.parameters;
  if (dataflow !== 'is' && architecture.columns !== size) return false;
  if (multiplier !== 'int8') return true;
  const results = before.settings.activation === 'none' ? sequence(256, -128) : sequence(128);
  return results.every((bits) => next.encodeInput(before.decodeResult(bits)) === bits);
}
