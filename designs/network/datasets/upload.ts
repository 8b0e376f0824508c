import { unpack } from '../archive.ts';
import { refuse } from '../refuse.ts';
import type { Dataset } from './array.ts';
import { readCsv } from './csv.ts';
import { isArrayFile, readArrays } from './dataset.ts';
import { isNpy, readNpy } from './npy.ts';
import { splitTable, tableOfArray } from './table.ts';

/** Reads a dataset in any form that users may upload, known by its content and not its name. */
export function readUploadedDataset(upload: Uint8Array): Dataset {
  const files = [...unpack(upload)];
  const names = files.map(([name]) => name);
  if (names.includes('[Content_Types].xml') || names.includes('mimetype')) {
    refuse('The file is a spreadsheet: save it as CSV');
  }
  const only = files.length === 1 ? files[0]![1] : undefined;
  if (only && !isArrayFile(only)) return readCsv(only);
  const array = only && isNpy(only) ? readNpy(only) : undefined;
  if (array?.shape.length === 2 && array.type !== 'text') return splitTable(tableOfArray(array));
  return readArrays(files);
}
