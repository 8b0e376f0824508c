import { availableParallelism, constants } from 'node:os';
import { resolve } from 'node:path';
import { messageOf } from '../../explore/point/failure.ts';
import type { Limits } from '../../explore/point/step.ts';
import {
  askEngine,
  edaImage,
  findEngine,
  IMAGE_PLATFORM,
  imageTools,
  type Engine,
} from './engine.ts';
import { pythonArguments, toolEnvironment, toolTitles } from './invocation.ts';
import type { ToolRun } from '../../flow/tool-run.ts';
import { containerName, reapOrphans, scopeLabel } from './orphans.ts';
import { supervise, type RunContext } from './supervise.ts';
import type { Exit } from './process-group.ts';

/** An engine and an image that have been seen to work together. */
export interface Sandbox {
  engine: Engine;
  imageId: string;
}

const MOST_PROCESSES = 512;
const ENGINE_EXIT_CODES = [125, 126, 127];
const PROBE_LIMITS: Limits = { timeout_s: 30, memory_mb: 64 };
/** A container ends by itself this long after its deadline, should nobody be left to end it. */
const OVERTIME_S = 60;

/** Opens the sandbox and clears out what dead workers left, or says why there is none. */
export async function openSandbox(image = edaImage()): Promise<Sandbox> {
  const engine = await findEngine();
  const format = '{{.Id}} {{index .Config.Labels "ridgeline.tools"}}';
  const inspection = await askEngine(engine.command, [
    'image',
    'inspect',
    '--format',
    format,
    image,
  ]).catch((cause: unknown) => {
    throw new Error(`${engine.command} has no image ${image} (\`ridgeline image\` builds it)`, {
      cause,
    });
  });
  const [imageId = '', tools] = inspection.split(' ');
  if (tools !== imageTools) {
    throw new Error(`${image} does not hold ${imageTools} (\`ridgeline image\` rebuilds it)`);
  }
  const sandbox = { engine, imageId };
  await checkMemoryCap(sandbox);
  await reapOrphans(engine);
  return sandbox;
}

/** Engines that cannot set limits (rootless, on the first cgroups) only warn, and run without. */
async function checkMemoryCap({ engine, imageId }: Sandbox): Promise<void> {
  const readCap =
    'cd /sys/fs/cgroup; cat memory.max memory/memory.limit_in_bytes 2>/dev/null; true';
  const args = [...runOptions(engine, containerName(), PROBE_LIMITS, 1), '--entrypoint', 'sh'];
  const cap = await askEngine(engine.command, [...args, imageId, '-c', readCap]).catch(
    (cause: unknown) => {
      throw new Error(`${engine.command} cannot start a container: ${messageOf(cause)}`, { cause });
    },
  );
  if (Number(cap) !== PROBE_LIMITS.memory_mb * 2 ** 20) {
    throw new Error(`${engine.command} cannot cap a container's memory on this host`);
  }
}

export async function runInContainer(
  { engine, imageId }: Sandbox,
  { tool, script, threads = 1 }: ToolRun,
  context: RunContext,
): Promise<{ logTail: string }> {
  const name = containerName();
  const removal = ['rm', '--force', name];
  const args = [
    ...runOptions(engine, name, context.limits, threads),
    ...['--volume', `${resolve(context.folder)}:/step:Z`, '--workdir', '/step'],
    ...Object.entries(toolEnvironment(threads)).flatMap((entry) => ['--env', entry.join('=')]),
    imageId,
    ...['timeout', '--signal=KILL', String(context.limits.timeout_s + OVERTIME_S)],
    ...['python3', ...pythonArguments(tool, script)],
  ];
  const container = { removal: [engine.command, ...removal], translate };
  try {
    return await supervise(
      { name: toolTitles[tool], command: engine.command, args, container },
      context,
    );
  } catch (error) {
    // Killing the client leaves the container running. One that is gone already is no matter.
    await askEngine(engine.command, removal).catch(() => '');
    throw error;
  }
}

function runOptions(engine: Engine, name: string, limits: Limits, threads: number): string[] {
  const memory = `${Math.ceil(limits.memory_mb)}m`;
  return [
    ...['run', '--rm', '--name', name, '--label', scopeLabel(), '--stop-timeout', '0'],
    ...['--pull', 'never', '--platform', IMAGE_PLATFORM, '--log-driver', 'none'],
    ...['--network', 'none', '--read-only', '--cap-drop', 'ALL'],
    ...['--security-opt', 'no-new-privileges', ...engine.userOptions],
    ...['--memory', memory, '--memory-swap', memory, '--pids-limit', String(MOST_PROCESSES)],
    ...['--cpus', String(Math.min(threads, availableParallelism()))],
  ];
}

/** An engine reports a signal as a shell does, and its own failure by a code of its own. */
function translate(exit: Exit): Exit | 'engine failed' {
  const { code } = exit;
  if (code === null) return exit;
  if (ENGINE_EXIT_CODES.includes(code)) return 'engine failed';
  const [signal] =
    Object.entries(constants.signals).find(([, number]) => number === code - 128) ?? [];
  return signal ? { code: null, signal: signal as NodeJS.Signals } : exit;
}
