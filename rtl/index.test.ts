import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, it } from 'vitest';

// A step's key digests its bundle, so code that got in unused would void cached steps when edited.
it('leaves the parts that a design does not use out of its bundle', async () => {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const { outputFiles } = await build({
    stdin: { contents: "export { defineModule, toVerilog } from './index.ts'", resolveDir },
    absWorkingDir: resolveDir,
    bundle: true,
    platform: 'node',
    format: 'esm',
    write: false,
  });
  const files = [...outputFiles[0]!.text.matchAll(/^\/\/ (\w+\/.*\.ts)$/gm)].map(
    (match) => match[1]!,
  );
  expect(files).toContain('build/wire.ts');
  expect(
    files.filter((file) =>
      /^(analysis|export|import|library|passes|testbench)\/|testbench|blast|nodes|signals/.test(
        file,
      ),
    ),
  ).toEqual([]);
});
