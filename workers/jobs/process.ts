import type { ChildProcess } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { StepFailure } from '../../explore/point/failure.ts';
import type { Bundle } from '../planning/bundle.ts';
import { type RunContext, supervise } from '../runner/supervise.ts';
import type { JobReply, JobRequest } from './job.ts';

/** A Node process that runs one bundle, for one request after another. */
export class JobProcess {
  /** Rejects with the cause when the process has ended and its folder is gone. */
  readonly ended: Promise<never>;
  readonly #child: Promise<ChildProcess>;
  readonly #stop = new AbortController();
  #hasEnded = false;
  /** Of the latest request. A race against `ended` would keep every reply for the process's life. */
  #fail: (cause: unknown) => void = () => undefined;
  #log: RunContext['log'] = () => undefined;

  /** The first request's context gives the memory cap, and the place for a folder. */
  constructor(name: string, bundle: Bundle, context: RunContext) {
    let started: (child: ChildProcess) => void;
    this.#child = new Promise((resolve) => (started = resolve));
    this.ended = this.#live(name, bundle, context, (child) => started(child));
    this.ended.catch((cause: unknown) => {
      this.#hasEnded = true;
      this.#fail(cause);
    });
  }

  /** After a rejection the process is gone. */
  async ask(request: JobRequest, { limits, signal, log }: RunContext): Promise<JobReply> {
    signal.throwIfAborted();
    this.#log = log;
    const cancel = () => this.#stop.abort(signal.reason);
    signal.addEventListener('abort', cancel);
    const deadline = setTimeout(() => {
      const overdue = `the step ran past its deadline of ${limits.timeout_s} s`;
      this.#stop.abort(new StepFailure('timeout', overdue, { signal: 'SIGKILL' }));
    }, limits.timeout_s * 1000);
    try {
      return await new Promise<JobReply>((resolve, reject) => {
        if (this.#hasEnded) this.ended.catch(reject);
        this.#fail = reject;
        void this.#child.then((child) => {
          child.once('message', resolve);
          // A send fails only when the process is dying, and `ended` says why.
          child.send(request, () => undefined);
        });
      });
    } finally {
      signal.removeEventListener('abort', cancel);
      clearTimeout(deadline);
    }
  }

  async stop(): Promise<void> {
    this.#stop.abort();
    await this.ended.catch(() => undefined);
  }

  async #live(
    name: string,
    bundle: Bundle,
    { folder: stepFolder, limits }: RunContext,
    converse: (child: ChildProcess) => void,
  ): Promise<never> {
    const folder = await mkdtemp(join(dirname(stepFolder), 'job-'));
    try {
      await writeFile(join(folder, 'job.mjs'), bundle.code);
      const args = [`--max-old-space-size=${limits.memory_mb}`, '--enable-source-maps', 'job.mjs'];
      // A job uses no network, and reading certificates would triple the time that Node takes to start.
      const env = { NODE_OPTIONS: '', NODE_EXTRA_CA_CERTS: '' };
      await supervise(
        { name, command: process.execPath, args, env, converse },
        {
          folder,
          limits: { ...limits, timeout_s: Infinity },
          signal: this.#stop.signal,
          log: (text) => this.#log(text),
        },
      );
      throw new StepFailure('tool', `${name} ended without a result`);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
