import type { ChildProcess } from 'node:child_process';
import { messageOf, StepFailure, type FailureKind } from '../../explore/point/failure.ts';
import type { Limits } from '../../explore/point/step.ts';
import type { StepContext } from '../steps/step.ts';
import { memoryGauge, memoryKills } from './memory.ts';
import { followOutput, spawnProcessGroup, type Exit } from './process-group.ts';

export type RunContext = Pick<StepContext, 'folder' | 'limits' | 'signal' | 'log'>;

export interface Command {
  /** What messages call it. */
  name: string;
  command: string;
  args: string[];
  /** Added to the worker's environment, from which its own settings and secrets are removed. */
  env?: NodeJS.ProcessEnv;
  /** For a Node program: opens a message channel to it, and is handed the started process. */
  converse?: (child: ChildProcess) => void;
  /** Set when the command is only an engine's client, and the engine enforces the memory cap. */
  container?: {
    /** Run if the worker dies. */
    removal: string[];
    /** How the process inside ended, given how the client did. */
    translate(exit: Exit): Exit | 'engine failed';
  };
}

const TAIL_CHARACTERS = 4000;
const MEMORY_SAMPLE_MS = 200;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const WORKER_SETTINGS = /^(DATABASE_URL$|PGPASSWORD$|TEMPORAL_|RIDGELINE_(\w*TOKEN|WEBHOOK))/;
const ALLOCATION_FAILED = /std::bad_alloc|^MemoryError|heap out of memory|Cannot allocate memory/m;
const SENT_FROM_OUTSIDE = ['SIGKILL', 'SIGTERM', 'SIGINT', 'SIGHUP'];

/**
 * Runs a command in the step's folder under its deadline and memory cap, streaming the output to
 * the step's log. However it ends, none of its processes is left. Rejects with a `StepFailure`, or
 * with the signal's reason on cancellation.
 */
export async function supervise(
  { name, command, args, env, converse, container }: Command,
  context: RunContext,
): Promise<{ logTail: string }> {
  const { folder, limits, signal } = context;
  signal.throwIfAborted();
  const inherited = Object.entries(process.env).filter(([key]) => !WORKER_SETTINGS.test(key));
  const earlierKills = memoryKills();
  const running = spawnProcessGroup(command, args, {
    cwd: folder,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe', ...(converse ? (['ipc'] as const) : [])],
    serialization: 'advanced',
    orphanCommand: container?.removal,
  });
  converse?.(running.child);

  let exceeded: Cause | undefined;
  const kill = (cause?: Cause) => {
    exceeded ??= cause;
    running.kill('SIGKILL');
  };
  const cancel = () => kill();
  signal.addEventListener('abort', cancel);
  const deadline = setTimeout(
    () => kill(['timeout', `ran past its deadline of ${limits.timeout_s} s`]),
    Math.min(limits.timeout_s * 1000, LONGEST_TIMER_MS),
  );
  const measure = memoryGauge(running.child.pid ?? NaN);
  const memoryWatch = setInterval(() => {
    if (container) return;
    measure().then(
      (used) => {
        if (used > limits.memory_mb) kill(outOfMemory(limits));
      },
      (error: unknown) => kill(['infrastructure', `could not be watched: ${messageOf(error)}`]),
    );
  }, MEMORY_SAMPLE_MS);

  let logTail = '';
  let exit: Exit;
  try {
    exit = await followOutput(running, (text) => {
      logTail = (logTail + text).slice(-TAIL_CHARACTERS);
      context.log(text);
    });
  } catch (error) {
    throw new StepFailure('infrastructure', `${name} could not be started: ${messageOf(error)}`);
  } finally {
    signal.removeEventListener('abort', cancel);
    clearTimeout(deadline);
    clearInterval(memoryWatch);
  }

  signal.throwIfAborted();
  if (exit.code === 0) return { logTail };
  const ending = container?.translate(exit) ?? exit;
  if (ending === 'engine failed') {
    throw new StepFailure('infrastructure', `${name}'s container did not start`, { logTail });
  }
  // An engine kills at the memory cap, and its kernel may be another machine's.
  const wasMemoryFull = container !== undefined || memoryKills() > earlierKills;
  const [kind, what] = exceeded ?? diagnose(ending, logTail, limits, wasMemoryFull);
  throw new StepFailure(kind, `${name} ${what}`, {
    logTail,
    ...(ending.signal && { signal: ending.signal }),
  });
}

type Cause = [kind: FailureKind, what: string];

function outOfMemory(limits: Limits): Cause {
  return ['out_of_memory', `ran out of memory (its cap is ${limits.memory_mb} MB)`];
}

function diagnose(
  { code, signal }: Exit,
  logTail: string,
  limits: Limits,
  wasMemoryFull: boolean,
): Cause {
  if ((signal === 'SIGKILL' && wasMemoryFull) || ALLOCATION_FAILED.test(logTail))
    return outOfMemory(limits);
  if (logTail.includes('No space left on device')) {
    return ['infrastructure', "failed because the worker's disk is full"];
  }
  if (signal && SENT_FROM_OUTSIDE.includes(signal)) {
    return ['infrastructure', `was stopped from outside by ${signal}`];
  }
  const how = signal ? `crashed with ${signal}` : `exited with code ${String(code)}`;
  const complaint = logTail.split('\n').findLast((line) => /\bERROR\b|Error:/.test(line));
  return ['tool', complaint ? `${how}: ${complaint.trim().slice(0, 300)}` : how];
}
