import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import type { BuildFailure } from 'esbuild';
import { sha256 } from '../../common/digest.ts';

/** The package's entries. A design file always gets those of the Ridgeline that loads it. */
export const publicModules = {
  ridgeline: new URL('../index.ts', import.meta.url),
  'ridgeline/rtl': new URL('../../rtl/index.ts', import.meta.url),
};

/** A design file and all that it imports, as they were at one moment. */
export interface Snapshot {
  /** One CommonJS module with its source map, the same wherever the files lie. */
  code: string;
  digest: string;
  isCurrent(): boolean;
}

export async function takeSnapshot(file: string): Promise<Snapshot> {
  const { build } = await import('esbuild');
  const folder = dirname(file);
  const stamps = new Map<string, string>();
  const { outputFiles } = await build({
    entryPoints: [basename(file)].map((name) => `./${name}`),
    absWorkingDir: folder,
    bundle: true,
    external: Object.keys(publicModules),
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    loader: { '.csv': 'text', '.hex': 'text', '.bin': 'binary' },
    sourcemap: 'inline',
    sourcesContent: false,
    logLevel: 'silent',
    logOverride: { 'empty-import-meta': 'error', 'unsupported-dynamic-import': 'error' },
    write: false,
    plugins: [
      {
        name: 'stamp',
        // Stamped before it is read, so that an edit during the build shows afterwards.
        setup: (bundler) =>
          bundler.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => {
            stamps.set(path, stampOf(path));
            return undefined;
          }),
      },
    ],
  }).catch((cause: unknown) => {
    const [first] = (cause as Partial<BuildFailure>).errors ?? [];
    if (!first?.location) throw cause;
    const { file: source, line } = first.location;
    throw new Error(`${resolve(folder, source)}:${line}: ${first.text}`, { cause });
  });
  const code = outputFiles[0]!.text;
  return {
    code,
    digest: sha256(code),
    isCurrent: () => [...stamps].every(([path, stamp]) => stampOf(path) === stamp),
  };
}

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : 'gone';
}

/** Runs a snapshot in this process, and returns its default export. */
export async function evaluate({ code }: Snapshot, file: string): Promise<unknown> {
  const provided: Record<keyof typeof publicModules, object> = {
    ridgeline: await import('../index.ts'),
    'ridgeline/rtl': await import('../../rtl/index.ts'),
  };
  const requireBuiltIn = createRequire(file);
  const require = (name: string): unknown =>
    name in provided ? provided[name as keyof typeof provided] : requireBuiltIn(name);
  const module = { exports: {} as { default?: unknown } };
  const program = compileFunction(code, ['module', 'exports', 'require']);
  Reflect.apply(program, undefined, [module, module.exports, require]);
  return module.exports.default;
}
