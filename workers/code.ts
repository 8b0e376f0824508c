import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { sha256 } from '../db/digest.ts';
import type { GeneratorProgram } from '../designs/family.ts';

export interface Bundle {
  code: string;
  digest: string;
}

type Imports = Pick<GeneratorProgram, 'modules' | 'aliases'>;

const projectRoot = fileURLToPath(new URL('..', import.meta.url));

async function bundle(options: BuildOptions): Promise<Bundle> {
  const { outputFiles } = await build({
    // Paths in the output are relative to this, so that equal code has one digest on every machine.
    absWorkingDir: projectRoot,
    preserveSymlinks: true,
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    logLevel: 'silent',
    ...options,
    write: false,
  });
  const code = outputFiles[0]!.text;
  return { code, digest: sha256(code) };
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
  return bundle({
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
  });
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
