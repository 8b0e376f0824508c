import { pack, unpack } from '../archive.ts';
import { refuse } from '../refuse.ts';
import { sizeOf } from '../shape.ts';
import { type Dataset, datasetOf, type StoredArray } from './array.ts';
import { isIdx, readIdx } from './idx.ts';
import { isNpy, readNpy, writeNpy } from './npy.ts';

/** Reads samples and labels from IDX and NPY files, or archives of them. */
export function readDataset(...uploads: Uint8Array[]): Dataset {
  return readArrays(uploads.flatMap((upload) => [...unpack(upload)]));
}

/** The one form in which uploads are stored: an NPZ file, so equal data has an equal digest. */
export function writeDataset({ shape, values, labels }: Dataset): Uint8Array {
  return pack({
    'x.npy': writeNpy([labels.length, ...shape], values),
    'y.npy': writeNpy([labels.length], labels),
  });
}

export function isArrayFile(bytes: Uint8Array): boolean {
  return isNpy(bytes) || isIdx(bytes);
}

const words = (...choices: string[]) =>
  new RegExp(`(^|[^a-z])(${choices.join('|')})([^a-z]|$)`, 'i');
const testHalf = words('test', 't10k');
const namesSamples = words('x', 'images?', 'data', 'features', 'inputs?', 'samples');
const namesLabels = words('y', 'labels?', 'targets?');

export function readArrays(files: [name: string, bytes: Uint8Array][]): Dataset {
  const all = files.filter(([, bytes]) => isArrayFile(bytes));
  if (all.length < 2) {
    refuse(
      'The dataset needs both samples and labels: upload an NPZ file, or a zip archive of the two files',
    );
  }
  let pair = all;
  for (const patterns of [[testHalf], [namesSamples, namesLabels]]) {
    const matching = pair.filter(([name]) => patterns.some((pattern) => pattern.test(name)));
    if (matching.length >= 2) pair = matching;
  }
  if (pair.length > 2) {
    const names = all.map(([name]) => name).join(', ');
    refuse(`Cannot tell the samples and labels among ${names}: name them x and y`);
  }
  type Named = StoredArray & { name: string };
  const isLabels = ({ name }: Named) => Number(namesLabels.test(name));
  const [samples, labels] = pair
    .map(([name, bytes]): Named => ({ name, ...(isNpy(bytes) ? readNpy(bytes) : readIdx(bytes)) }))
    .sort((a, b) => isLabels(a) - isLabels(b) || sizeOf(b.shape) - sizeOf(a.shape)) as [
    Named,
    Named,
  ];
  return datasetOf(samples, labels, [`Samples are ${samples.name} and labels ${labels.name}`]);
}
