import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { variables } from './variables.ts';

const root = fileURLToPath(new URL('..', import.meta.url));

/** `env.NAME`, `{ NAME } = process.env`, and names that a table or a reader passes on to `env[…]`. */
const READS = [
  /\benv(?:\.|\[')([A-Z]\w+)/g,
  /\{([^{}]*)\} = (?:process\.)?env\b/g,
  /(?:\bvariable: |\bread\()'([A-Z]+_[A-Z_]+)'/g,
];
/** Only handed on to the programs that Ridgeline starts. */
const PASSED_ON = ['PATH'];

it('declares exactly the variables that the shipped code reads', () => {
  const sources = readdirSync(root, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== 'dist')
    .filter(({ name }) => manifest.files.includes(name))
    .flatMap(({ name }) =>
      readdirSync(join(root, name), { recursive: true, encoding: 'utf8' })
        .filter((file) => /(?<!\.test)\.(tsx?|c?js)$/.test(file))
        .map((file) => readFileSync(join(root, name, file), 'utf8')),
    );
  const read = sources
    .flatMap((source) => READS.flatMap((pattern) => [...source.matchAll(pattern)]))
    .flatMap(([, names]) => names!.match(/\b[A-Z][A-Z\d_]+\b/g) ?? [])
    .filter((name) => !PASSED_ON.includes(name));
  const declared = Object.values(variables).flatMap((subject) => Object.keys(subject));
  expect([...new Set(read)].sort()).toEqual(declared.sort());
});
