import assert from 'node:assert/strict';
import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../explore/point/failure.ts';
import { findCompiler } from '../../rtl/engines/native/compiler.ts';
import type { EngineReport } from './measure-engine.ts';
import { NoFigure, type Costs, type Peer } from './peer.ts';
import { runScript } from './process.ts';
import { pyrtl } from './pyrtl.ts';
import { Recorder } from './tape.ts';
import { verilator } from './verilator.ts';
import { ownEngines, works, type OwnEngine, type Work, type WorkName } from './works.ts';

const peers = { verilator, pyrtl } satisfies Record<string, Peer>;
type PeerName = keyof typeof peers;

export const engines = [...ownEngines, ...(Object.keys(peers) as PeerName[])];
export type Engine = (typeof engines)[number];

type Figures = Costs & Record<'cycles_per_s' | 'cycles' | 'fraction', number>;
const noFigures = { compile_s: null, run_s: null, cycles_per_s: null, peak_mb: null };

export type Row = { work: WorkName; engine: Engine } & (
  Figures | (typeof noFigures & { missing: string })
);

function figures({ compile_s, run_s, peak_mb }: Costs, cycles: number, fraction: number): Figures {
  return { compile_s, run_s, cycles_per_s: cycles / run_s, peak_mb, cycles, fraction };
}

function requireCompiler(): void {
  try {
    findCompiler();
  } catch (error) {
    throw new NoFigure(messageOf(error));
  }
}

function record(work: Work) {
  const recorder = new Recorder(work.top, work.oneLane());
  const run = work.prepare('share')(recorder);
  const { share } = run().digests();
  return { tape: recorder.finish(), share };
}

/**
 * One work on one engine after another. Our engines must agree on all results, and with a recorded
 * run of one chip on the peers' share. A peer must give every output of that recording.
 */
export class Comparison {
  readonly #work: Work;
  readonly #seen = new Map<string, { value: unknown; source: string }>();
  #recording?: ReturnType<typeof record>;

  constructor(
    private readonly name: WorkName,
    private readonly scratch: string,
    private readonly compileLimit: number,
  ) {
    this.#work = works[name]();
  }

  async measure(engine: Engine): Promise<Row> {
    const folder = await mkdtemp(join(this.scratch, `${this.name}-${engine}-`));
    const names = { work: this.name, engine };
    try {
      const isPeer = engine === 'verilator' || engine === 'pyrtl';
      return {
        ...names,
        ...(await (isPeer ? this.#peer(engine, folder) : this.#own(engine, folder))),
      };
    } catch (error) {
      if (error instanceof NoFigure) return { ...names, ...noFigures, missing: error.message };
      throw error;
    }
  }

  async #own(engine: OwnEngine, folder: string): Promise<Figures> {
    if (engine === 'native') requireCompiler();
    const report = await runScript<EngineReport>('measure-engine.ts', [this.name, engine], folder);
    for (const key of ['whole', 'share', 'cycles'] as const) this.#agree(key, report[key], engine);
    return figures(report, report.cycles, 1);
  }

  async #peer(engine: PeerName, folder: string): Promise<Figures> {
    const { tape, share } = (this.#recording ??= record(this.#work));
    this.#agree('share', share, 'the recording');
    const [inputsFile, outputsFile] = [join(folder, 'inputs'), join(folder, 'outputs')];
    await writeFile(inputsFile, tape.inputs);
    const { top, fraction } = this.#work;
    const { compileLimit } = this;
    const job = { top, layout: tape.layout, folder, inputsFile, outputsFile, compileLimit };
    const costs = await peers[engine](job);
    const isEqual = tape.outputs.equals(await readFile(outputsFile));
    assert(isEqual, `${this.name}: ${engine} and the recording give different outputs`);
    return figures(costs, tape.cycles, fraction);
  }

  #agree(key: string, value: unknown, source: string): void {
    const first = this.#seen.get(key) ?? { value, source };
    this.#seen.set(key, first);
    assert.equal(value, first.value, `${this.name}: ${source} and ${first.source} differ (${key})`);
  }
}
