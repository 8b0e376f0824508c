import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { StepFailure } from '../../explore/point/failure.ts';
import type { FlowContext } from '../../flow/context.ts';
import type { Plan, PlanResult } from '../../flow/tool-run.ts';
import { runTool } from '../runner/tool.ts';
import { loadPdk } from '../toolchain/pdks.ts';
import type { StepContext } from './step.ts';

/** Gives the flow a step's stores, and tools that run within the step's limits. */
export function flowContextOf(context: StepContext): FlowContext {
  return {
    artifacts: context.artifacts,
    memo: context.memo,
    log: (text) => context.log(text),
    loadPdk,
    runPlan(name, plan, version, onLog) {
      const log = (text: string) => {
        context.log(text);
        onLog?.(text);
      };
      return runPlan(name, plan, version, { ...context, log });
    },
  };
}

async function runPlan<Output extends string>(
  name: string,
  { files, outputs, ...run }: Plan<Output>,
  version: string,
  context: StepContext,
): Promise<PlanResult<Output>> {
  const folder = join(context.folder, name);
  await mkdir(folder);
  for (const [file, content] of Object.entries(files)) await writeFile(join(folder, file), content);
  const { runtime, logTail } = await runTool({ ...run, version }, { ...context, folder });

  const texts = await Promise.all(
    outputs.map(async (file) => {
      const text = await readFile(join(folder, file), 'utf8').catch(() => {
        throw new StepFailure('tool', `${run.tool} ended without writing ${file}`, { logTail });
      });
      return [file, text] as const;
    }),
  );
  return { outputs: Object.fromEntries(texts) as Record<Output, string>, runtime };
}
