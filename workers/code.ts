import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'esbuild';
import { sha256 } from '../db/digest.ts';

export interface Bundle {
  code: string;
  digest: string;
}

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
export function bundleProgram(contents: string): Promise<Bundle> {
  return bundle({
    stdin: { contents, resolveDir: projectRoot },
    // CommonJS packages call `require` for Node's built-ins.
    banner: {
      js: [
        "import { createRequire as createBundleRequire } from 'node:module';",
        'const require = createBundleRequire(import.meta.url);',
      ].join('\n'),
    },
  });
}
