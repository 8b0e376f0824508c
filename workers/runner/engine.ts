import { pins } from '../toolchain/pins.ts';
import { runCommand } from './process-group.ts';

export interface Engine {
  /** `podman`, `docker`, or a path to either. */
  command: string;
  /** Options that make files written in a container belong to this user. */
  userOptions: string[];
}

const ANSWER_WITHIN_MS = 30_000;

/** What an image must say in its label `ridgeline.tools` to stand in for the pinned wheels. */
export const imageTools = `yosys${pins.yosys.version}-openroad${pins.openroad.version}`;

/** OpenROAD's wheel exists for this platform alone. Other hosts emulate it. */
export const IMAGE_PLATFORM = 'linux/amd64';

export function edaImage(): string {
  return process.env.RIDGELINE_EDA_IMAGE || `localhost/ridgeline-eda:${imageTools}`;
}

/** The engine in `RIDGELINE_CONTAINER_ENGINE`, or else Podman if it is installed, or else Docker. */
export async function findEngine(): Promise<Engine> {
  const named = process.env.RIDGELINE_CONTAINER_ENGINE;
  for (const command of named ? [named] : ['podman', 'docker']) {
    const version = await askEngine(command, ['--version']).catch(() => undefined);
    if (version === undefined) continue;
    // Without a privileged daemon, root in the container is the user who started it.
    const isRootless =
      version.includes('podman') ||
      (await askEngine(command, ['info', '--format', '{{.SecurityOptions}}'])).includes('rootless');
    const user = `${process.getuid?.() ?? 0}:${process.getgid?.() ?? 0}`;
    return { command, userOptions: isRootless ? [] : ['--user', user] };
  }
  throw new Error(named ? `${named} does not run` : 'neither Podman nor Docker is installed');
}

/** Runs a quick engine command. An engine that hangs must not hang the worker. */
export function askEngine(command: string, args: string[]): Promise<string> {
  return runCommand(command, args, { timeout: ANSWER_WITHIN_MS, killSignal: 'SIGKILL' });
}
