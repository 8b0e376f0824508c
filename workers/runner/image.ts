import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { unpackTool } from '../toolchain/provision.ts';
import { findEngine, IMAGE_PLATFORM, imageTools } from './engine.ts';
import { followOutput, runCommand, spawnProcessGroup } from './process-group.ts';

const deployed = (name: string) => fileURLToPath(new URL(`../../deploy/${name}`, import.meta.url));
export const recipe = {
  dockerfile: deployed('eda.Dockerfile'),
  entrypoint: deployed('eda-entrypoint'),
};

const target = { platform: 'manylinux_2_28_x86_64', pythonVersion: '3.13' };

interface Build {
  tag: string;
  /** The image to start from, in place of the recipe's default. */
  base?: string;
  signal?: AbortSignal;
  log: (text: string) => void;
}

/** Builds the EDA image from `deploy/eda.Dockerfile` and the pinned wheels. */
export async function buildEdaImage({ tag, base, signal, log }: Build): Promise<void> {
  const engine = await findEngine();
  const context = await mkdtemp(join(tmpdir(), 'ridgeline-image-'));
  try {
    log('Fetching the wheels of Yosys and OpenROAD\n');
    await Promise.all([
      unpackTool('yosys', context, target),
      unpackTool('openroad', context, target),
    ]);
    await copyFile(recipe.entrypoint, join(context, 'eda-entrypoint'));
    // The image keeps these modes, and under Docker the tools run as whoever started them.
    await runCommand('sh', ['-c', 'chmod -R a+rX ./*'], { cwd: context });
    signal?.throwIfAborted();
    const build = spawnProcessGroup(
      engine.command,
      [
        ...['build', '--file', recipe.dockerfile, '--tag', tag, '--platform', IMAGE_PLATFORM],
        ...['--network', 'none', '--build-arg', `TOOLS=${imageTools}`],
        ...(base ? ['--build-arg', `BASE=${base}`] : []),
        context,
      ],
      { stdio: ['ignore', 'pipe', 'pipe'] },
    );
    signal?.addEventListener('abort', () => build.kill('SIGINT'));
    const { code } = await followOutput(build, log);
    if (code !== 0) throw new Error(`${engine.command} could not build ${tag}`);
  } finally {
    await rm(context, { recursive: true, force: true, maxRetries: 3 });
  }
}
