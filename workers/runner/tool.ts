import { basename } from 'node:path';
import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { filesOfTool } from '../reproducer/run-files.ts';
import type { StepContext } from '../steps/step.ts';
import { namedExecutable, provideNangate45, provideTool, toolVersion } from '../toolchain/index.ts';
import type { ToolName } from '../../flow/tool-run.ts';
import { openSandbox, runInContainer, type Sandbox } from './container.ts';
import { hostCommand } from './host.ts';
import { supervise, type RunContext } from './supervise.ts';
import type { ToolRun } from '../../flow/tool-run.ts';

export interface ToolResult {
  /** How it ran, for `StepOutput.runtime`. */
  runtime: Record<string, string>;
  logTail: string;
}

/** Runs Yosys or OpenROAD on a script that names its files relative to the step's folder. */
export async function runTool(
  run: ToolRun,
  context: RunContext & Pick<StepContext, 'record'>,
): Promise<ToolResult> {
  const { tool, version } = run;
  await checkVersion(run).catch(blameInfrastructure);
  const { sandbox } = await chooseRunner(tool).catch(blameInfrastructure);
  await context.record?.(basename(context.folder), await filesOfTool(run, context.folder));
  if (sandbox) {
    const { logTail } = await runInContainer(sandbox, run, context);
    return { runtime: { runner: 'container', image: sandbox.imageId, [tool]: version }, logTail };
  }
  const { logTail } = await supervise(await hostCommand(run).catch(blameInfrastructure), context);
  return { runtime: { runner: 'native', [tool]: version }, logTail };
}

/** Fetches what the tools need before a step asks, so that a lack shows at once. */
export async function prepareTools(): Promise<void> {
  const prepare = async (tool: ToolName) => {
    await toolVersion(tool);
    if (!(await chooseRunner(tool)).sandbox && !namedExecutable(tool)) await provideTool(tool);
  };
  await Promise.all([prepare('yosys'), prepare('openroad'), provideNangate45()]);
}

type Runner = { sandbox: Sandbox } | { sandbox?: undefined; whyNative: string };

const runners = new Map<string, Promise<Runner>>();

/** A container where engine and image are present, unless `RIDGELINE_RUNNER` settles it. */
export async function chooseRunner(tool: ToolName): Promise<Runner> {
  const { RIDGELINE_RUNNER, RIDGELINE_EDA_IMAGE = '' } = process.env;
  const wish = RIDGELINE_RUNNER || 'auto';
  if (!['auto', 'native', 'container'].includes(wish)) {
    throw new Error(`RIDGELINE_RUNNER must be auto, native or container (got ${wish})`);
  }
  if (namedExecutable(tool)) return { whyNative: 'it is your own executable' };
  if (wish === 'native') return { whyNative: 'RIDGELINE_RUNNER says so' };

  const key = `${wish} ${RIDGELINE_EDA_IMAGE}`;
  const runner =
    runners.get(key) ??
    openSandbox().then(
      (sandbox) => ({ sandbox }),
      (error: unknown) => {
        if (wish === 'auto') return { whyNative: messageOf(error) };
        runners.delete(key);
        throw new Error(`RIDGELINE_RUNNER is container, but ${messageOf(error)}`);
      },
    );
  runners.set(key, runner);
  return runner;
}

async function checkVersion({ tool, version }: ToolRun): Promise<void> {
  const present = await toolVersion(tool);
  if (present === version) return;
  throw new Error(
    `The step was planned for ${version}, but this worker has ${present}. ` +
      'Give all workers the same tools.',
  );
}

function blameInfrastructure(error: unknown): never {
  throw new StepFailure('infrastructure', messageOf(error));
}
