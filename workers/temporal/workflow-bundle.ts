import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { digestOf } from '../../common/digest.ts';
import { digestOfModule } from '../planning/bundle.ts';
import { cacheFolder } from '../toolchain/cache.ts';

const entry = new URL('../../workflows/index.ts', import.meta.url).href;

/** The workflows as Temporal's sandbox loads them. Bundling takes seconds, so it is kept on disk. */
export async function workflowBundle(): Promise<{ code: string }> {
  const folder = join(cacheFolder(), 'workflows');
  const sdk = createRequire(import.meta.url)('@temporalio/worker/package.json') as {
    version: string;
  };
  const file = join(folder, `${digestOf([sdk.version, await digestOfModule(entry)])}.js`);
  const kept = await readFile(file, 'utf8').catch(() => undefined);
  if (kept) return { code: kept };

  const { code } = await bundleWorkflowCode({
    workflowsPath: fileURLToPath(entry),
    logger: new DefaultLogger('ERROR'),
    // The bundler takes TypeScript only from outside node_modules, where an installed package lies.
    webpackConfigHook(config) {
      for (const rule of config.module?.rules ?? []) {
        if (rule && typeof rule === 'object') delete rule.exclude;
      }
      return config;
    },
  });
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(`${file}.${process.pid}`, code);
    await rename(`${file}.${process.pid}`, file);
  } catch {
    // With a read-only cache folder each start bundles anew.
  }
  return { code };
}
