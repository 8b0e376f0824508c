import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** `env.NAME`, `{ NAME } = process.env`, and names that a table or a reader passes on to `env[…]`. */
const READS = [
  /\benv(?:\.|\[')([A-Z]\w+)/g,
  /\{([^{}]*)\} = (?:process\.)?env\b/g,
  /(?:\bvariable: |\bread\()'([A-Z]+_[A-Z_]+)'/g,
];
/** Only handed on to the programs that Ridgeline starts. */
const PASSED_ON = ['PATH'];

/** The environment variables that the shipped code of a checkout reads, sorted. */
export function variablesReadIn(checkout: string): string[] {
  const read = (...path: string[]) => readFileSync(join(checkout, ...path), 'utf8');
  const { files } = JSON.parse(read('package.json')) as { files: string[] };
  const sources = readdirSync(checkout, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'dist' && files.includes(entry.name))
    .flatMap(({ name }) =>
      readdirSync(join(checkout, name), { recursive: true, encoding: 'utf8' })
        .filter((file) => /(?<!\.test)\.(tsx?|c?js)$/.test(file))
        .map((file) => read(name, file)),
    );
  const names = sources
    .flatMap((source) => READS.flatMap((pattern) => [...source.matchAll(pattern)]))
    .flatMap(([, found]) => found!.match(/\b[A-Z][A-Z\d_]+\b/g) ?? []);
  return [...new Set(names)].filter((name) => !PASSED_ON.includes(name)).sort();
}
