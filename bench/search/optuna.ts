import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Genome, Observation } from '../../explore/search/problem.ts';
import { scaleOf } from '../../explore/search/scale.ts';
import { type Landscape, observe } from '../../testing/search.ts';
import { runCommand } from '../../workers/runner/process-group.ts';
import { buildOnce, cacheFolder } from '../../workers/toolchain/cache.ts';
import { findPython } from '../../workers/toolchain/python.ts';

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

export interface OptunaPlan {
  sampler: 'TPESampler' | 'NSGAIISampler';
  options: object;
  inFlight: number;
  /** A sampler may repeat itself without end, so a search stops after so many trials. */
  mostTrials: number;
}

async function installedPython(): Promise<string> {
  const { executable, abi } = await findPython();
  const requirements = beside('requirements.txt');
  const digest = createHash('sha256').update(readFileSync(requirements)).digest('hex');
  const name = `optuna-${abi}-${digest.slice(0, 12)}`;
  const folder = await buildOnce(cacheFolder(), name, async (scratch) => {
    await runCommand(executable, ['-m', 'venv', scratch]);
    await runCommand(join(scratch, 'bin/python'), ['-m', 'pip', 'install', '-r', requirements]);
    return scratch;
  });
  return join(folder, 'bin/python');
}

/** A Python process that runs one search after another. */
export async function startOptuna() {
  const child = spawn(await installedPython(), [beside('optuna_driver.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
  });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (request: object) => child.stdin.write(`${JSON.stringify(request)}\n`);

  async function ask() {
    send({ do: 'ask' });
    const reply = await replies.next();
    if (reply.done) throw new Error('Optuna ended without an answer');
    return JSON.parse(reply.value) as { trial: number; genome: Genome };
  }

  /** As our `searchOf`. A repeated configuration is free: it is not counted, and takes no slot. */
  async function* searchOf(
    landscape: Landscape,
    { sampler, options, inFlight, mostTrials }: OptunaPlan,
  ): AsyncGenerator<Observation> {
    const dimensions = landscape.dimensions.map(scaleOf).map(({ size, order }) => [size, !!order]);
    const objectives = landscape.measure(dimensions.map(() => 0)).costs.length;
    send({ do: 'start', sampler, options, dimensions, objectives });

    const ended = new Set<string>();
    const pending = new Map<string, { point: Observation; trials: number[] }>();
    let asked = 0;
    while (asked < mostTrials || pending.size > 0) {
      for (; asked < mostTrials && pending.size < inFlight; asked++) {
        const { trial, genome } = await ask();
        const point = observe(landscape, genome);
        if (ended.has(point.identity)) send({ do: 'tell', trial, costs: point.costs });
        else if (pending.has(point.identity)) pending.get(point.identity)!.trials.push(trial);
        else pending.set(point.identity, { point, trials: [trial] });
      }
      const [oldest] = pending.values();
      if (!oldest) return;
      const { point, trials } = oldest;
      for (const trial of trials) send({ do: 'tell', trial, costs: point.costs });
      pending.delete(point.identity);
      ended.add(point.identity);
      yield point;
    }
  }

  return { searchOf, stop: () => child.stdin.end() };
}
