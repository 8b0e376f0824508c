import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../workers/runner/tool.ts';
import { toolVersion } from '../workers/toolchain/index.ts';
import { scratchFolder } from './scratch.ts';

/** Runs a Yosys script among `files`, and returns a reader for the files that it wrote. */
export async function yosys(
  script: string,
  files: Record<string, string>,
): Promise<(file: string) => string> {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ ...files, 'script.ys': script })) {
    writeFileSync(join(folder, name), text);
  }
  await runTool(
    { tool: 'yosys', version: await toolVersion('yosys'), script: 'script.ys' },
    {
      folder,
      limits: { timeout_s: 280, memory_mb: 2048 },
      signal: new AbortController().signal,
      log: () => undefined,
    },
  );
  return (file) => readFileSync(join(folder, file), 'utf8');
}
