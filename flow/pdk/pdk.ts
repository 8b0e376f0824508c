import type { JsonObject } from '../../common/json.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { isBuffer, type Library, type LibraryCell, readLibrary } from './library.ts';
import type { Layout, Manifest } from './manifest.ts';

/** Names a PDK in a step's inputs: by content, never by path. */
export interface PdkReference extends JsonObject {
  name: string;
  digest: string;
}

/** What synthesis and analysis need of a PDK. */
export interface Pdk {
  name: string;
  manifest: Manifest;
  library: Library;
  /** Drives the inputs, loads the outputs and splits nets of high fan-out. */
  buffer: LibraryCell;
  /** The cells that the library or the manifest rules out. */
  unusable: Set<string>;
}

/** What placement and routing need besides. */
export interface PdkLayout {
  settings: Layout;
  lef: string[];
  extractionRules?: string;
}

/** `liberty` has the text of each file that the manifest names. */
export function readPdk(name: string, manifest: Manifest, liberty: string[]): Pdk {
  const library = readLibrary(
    Object.fromEntries(manifest.liberty.map((file, index) => [file, liberty[index]!])),
  );
  const buffer = findBuffer(name, manifest, library);
  const unusable = unusableCells(manifest, library);
  return { name, manifest, library, buffer, unusable };
}

function findBuffer(name: string, manifest: Manifest, library: Library): LibraryCell {
  const buffers = [...library.cells.values()].filter(isBuffer);
  const buffer = buffers.find((cell) => cell.name === manifest.buffer);
  if (buffer) return buffer;
  const choices = buffers.map((cell) => cell.name).join(', ') || 'none';
  throw new StepFailure(
    'invalid',
    `PDK manifest ${name}: buffer ${manifest.buffer} is not among the library's buffers (${choices})`,
  );
}

function unusableCells(manifest: Manifest, library: Library): Set<string> {
  const patterns = manifest.dont_use.map(
    (glob) => new RegExp(`^${glob.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`),
  );
  const cells = [...library.cells.values()].filter(
    ({ name, dontUse }) => dontUse || patterns.some((pattern) => pattern.test(name)),
  );
  return new Set(cells.map(({ name }) => name));
}
