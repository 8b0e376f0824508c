// The program in a reproducer, bundled so that it needs only Node. It repeats the runs whose
// folders are given as arguments, or else all that stand beside it.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import type { JobReply, JobRequest } from '../jobs/job.ts';
import { hostCommand } from '../runner/host.ts';
import type { ToolRun } from '../../flow/tool-run.ts';
import { provisioning, toolVersion } from '../toolchain/index.ts';
import {
  DESCRIPTION_FILE,
  JOB_FILE,
  type JobDescription,
  type RunDescription,
} from './run-files.ts';

const here = dirname(fileURLToPath(import.meta.url));
const chosen = process.argv.slice(2).map((folder) => resolve(folder));
const all = readdirSync(here)
  .sort()
  .map((name) => join(here, name))
  .filter((folder) => existsSync(join(folder, DESCRIPTION_FILE)));

provisioning.on('progress', (message) => console.error(message));
for (const folder of chosen.length > 0 ? chosen : all) {
  console.error(`==> ${basename(folder)}`);
  try {
    const run = JSON.parse(readFileSync(join(folder, DESCRIPTION_FILE), 'utf8')) as RunDescription;
    await ('tool' in run ? replayTool(run, folder) : replayJob(run, folder));
  } catch (error) {
    console.error(`${basename(folder)} failed: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}

async function replayTool(run: ToolRun, folder: string): Promise<void> {
  const version = await toolVersion(run.tool);
  if (version !== run.version)
    console.error(`The step ran ${run.version}, and this is ${version}.`);
  const { name, command, args, env } = await hostCommand(run);
  const { status, signal, error } = spawnSync(command, args, {
    cwd: folder,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  if (status !== 0)
    throw error ?? new Error(`${name} ended with ${signal ?? `code ${String(status)}`}`);
}

async function replayJob(
  { files: names, inputFiles, ...run }: JobDescription,
  folder: string,
): Promise<void> {
  const files = Object.fromEntries(
    Object.entries(names).map(([role, name]) => [role, readFileSync(join(folder, name))]),
  );
  for (const [key, name] of Object.entries(inputFiles)) {
    run.input[key] = JSON.parse(readFileSync(join(folder, name), 'utf8')) as JsonObject[string];
  }
  const job = fork(join(folder, JOB_FILE), { serialization: 'advanced' });
  job.send({ ...run, files } satisfies JobRequest);
  const [reply] = (await Promise.race([
    once(job, 'message'),
    once(job, 'exit').then(() => Promise.reject(new Error('the job ended without a result'))),
  ])) as [JobReply];
  job.disconnect();

  if ('staleRtl' in reply)
    throw new Error('the generator made other RTL than the point elaborated');
  if ('failure' in reply) {
    const { kind, message, logTail = '' } = reply.failure;
    throw new Error(`${kind}: ${message}\n${logTail}`);
  }
  const { artifacts = {}, ...figures } = reply.result;
  const result = `${JSON.stringify(figures, null, 2)}\n`;
  mkdirSync(join(folder, 'output'), { recursive: true });
  for (const [name, content] of Object.entries({ ...artifacts, 'result.json': result })) {
    writeFileSync(join(folder, 'output', basename(name)), content);
  }
  process.stdout.write(result);
}
