import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { sha256 } from '../../common/digest.ts';
import type { GeneratorProgram } from '../../designs/family.ts';

export interface Bundle {
  code: string;
  digest: string;
  /** Such code may keep state in its modules, as a seeded generator of numbers does. */
  hasUsersCode: boolean;
  /** Whether a file that went into it has changed since. Packages are taken to stay the same. */
  isOutdated(): boolean;
}

type Imports = Pick<GeneratorProgram, 'modules' | 'aliases'>;

const projectRoot = fileURLToPath(new URL('../../', import.meta.url));

async function bundle(options: BuildOptions, hasUsersCode = false): Promise<Bundle> {
  const began = Date.now();
  const { outputFiles, metafile } = await build({
    // Paths in the output are relative to this, so that equal code has one digest on every machine.
    absWorkingDir: projectRoot,
    preserveSymlinks: true,
    // Under node_modules, where an installed package lies, esbuild would ignore this file.
    tsconfigRaw: readFileSync(resolve(projectRoot, 'tsconfig.json'), 'utf8'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    logLevel: 'silent',
    ...options,
    write: false,
    metafile: true,
  });
  const code = outputFiles[0]!.text;
  const files = Object.keys(metafile.inputs)
    .filter((path) => !path.includes('node_modules/'))
    .map((path) => resolve(projectRoot, path))
    .filter((path) => existsSync(path));
  return { code, digest: sha256(code), hasUsersCode, isOutdated: changeDetector(files, began) };
}

/** Planning asks for thousands of points at a time. */
const LOOK_AGAIN_MS = 250;

function changeDetector(files: string[], readSince: number): () => boolean {
  const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.ctimeMs;
  const first = files.map(changedAt);
  // A file that was saved while it was being bundled may have been read in either state.
  let hasChanged = first.some((time = 0) => time >= readSince && time <= Date.now());
  let lookedAt = performance.now();
  return () => {
    if (!hasChanged && performance.now() - lookedAt >= LOOK_AGAIN_MS) {
      hasChanged = files.some((path, index) => changedAt(path) !== first[index]);
      lookedAt = performance.now();
    }
    return hasChanged;
  };
}

/** A digest of a module and all of ours that it imports. Comments and layout do not change it. */
export async function digestOfModule(source: string): Promise<string> {
  const entryPoints = [fileURLToPath(source)];
  return (await bundle({ entryPoints, packages: 'external', minifyWhitespace: true })).digest;
}

/** One file that needs only Node, from an entry point given as text. */
export function bundleProgram(
  contents: string,
  { modules, aliases }: Imports = {},
): Promise<Bundle> {
  return bundle(
    {
      stdin: { contents, resolveDir: projectRoot },
      // Modules given as text are users' own, and errors must name their lines.
      ...(modules && {
        plugins: [provide(modules, aliases)],
        sourcemap: 'inline',
        sourcesContent: false,
      }),
      // CommonJS packages call `require` for Node's built-ins.
      banner: {
        js: [
          "import { createRequire as createBundleRequire } from 'node:module';",
          'const require = createBundleRequire(import.meta.url);',
        ].join('\n'),
      },
    },
    modules !== undefined,
  );
}

function provide(modules: Record<string, string>, aliases: Record<string, string> = {}): Plugin {
  const namespace = 'given';
  return {
    name: namespace,
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path }) => {
        if (Object.hasOwn(modules, path)) return { path, namespace };
        return Object.hasOwn(aliases, path) ? { path: aliases[path] } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: modules[path] }));
    },
  };
}
