import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { identify, isAlive } from '../../workers/runner/processes.ts';
import type { ProcessGroup } from '../../workers/runner/process-group.ts';
import { lastLines, openLog, readRecord, writeRecord } from './files.ts';
import { freePort } from './ports.ts';
import { folderIdentity, type ProcessRecord, serves } from './provenance.ts';

interface ServerRecipe {
  name: string;
  /** Holds its data, its log and the record of its process. */
  folder: string;
  /** Starts the process, with its output going to the file descriptor `log`. */
  spawn(port: number, log: number): Promise<ProcessGroup>;
  isReady(pid: number): Promise<boolean>;
  stopSignal: NodeJS.Signals;
}

const START_ATTEMPTS = 4;
const READY_WITHIN_MS = 300_000;
const STOP_GRACE_MS = 20_000;
const POLL_MS = 25;

/** A server on a loopback port of its own, which cannot outlive this process. */
export class LocalServer {
  port = 0;
  private running?: ProcessGroup;

  constructor(private readonly recipe: ServerRecipe) {}

  get name(): string {
    return this.recipe.name;
  }

  /** Settles when the present process ends. */
  async exited(): Promise<void> {
    await this.running?.exited;
  }

  /** Resolves when it answers. Started again, it keeps its data and its port. */
  async start(): Promise<void> {
    await this.stopLeftover();
    // Another process may take a free port first, and a killed server's children need a moment.
    for (let attempt = 1; attempt <= START_ATTEMPTS; attempt++) {
      const port = this.port || (await freePort());
      if (await this.startOn(port)) {
        this.port = port;
        return;
      }
      await sleep(300 * attempt);
    }
    throw new Error(`${this.name} did not start. ${await lastLines(this.logFile)}`);
  }

  async stop(signal = this.recipe.stopSignal): Promise<void> {
    const { running } = this;
    if (!running) return;
    running.kill(signal);
    const impatience = setTimeout(() => running.kill('SIGKILL'), STOP_GRACE_MS);
    await running.exited.catch(() => undefined);
    clearTimeout(impatience);
  }

  private get logFile(): string {
    return join(this.recipe.folder, 'server.log');
  }

  private get recordFile(): string {
    return join(this.recipe.folder, 'process.json');
  }

  private async startOn(port: number): Promise<boolean> {
    const log = openLog(this.logFile);
    const running = await this.recipe.spawn(port, log).finally(() => closeSync(log));
    this.running = running;
    const { pid } = running.child;
    // Without a process, `exited` rejects with the reason.
    if (pid === undefined) return running.exited.then(() => false);
    await writeRecord(this.recordFile, {
      ...identify(pid),
      folder: folderIdentity(this.recipe.folder),
    });

    const deadline = Date.now() + READY_WITHIN_MS;
    while (running.child.exitCode === null && running.child.signalCode === null) {
      if (await this.recipe.isReady(pid)) return true;
      if (Date.now() > deadline) running.kill('SIGKILL');
      await sleep(POLL_MS);
    }
    return false;
  }

  /** Two servers must never share the data, and one may survive a kill that took its watchdog. */
  private async stopLeftover(): Promise<void> {
    const leftover = (await readRecord(this.recordFile)) as Partial<ProcessRecord> | undefined;
    const { pid, started, folder } = leftover ?? {};
    if (pid === undefined || started === undefined) return;
    if (!serves({ pid, started, folder }, this.recipe.folder)) return;
    const deadline = Date.now() + STOP_GRACE_MS;
    while (isAlive({ pid, started })) {
      try {
        process.kill(pid, Date.now() > deadline ? 'SIGKILL' : this.recipe.stopSignal);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
      }
      await sleep(4 * POLL_MS);
    }
  }
}
