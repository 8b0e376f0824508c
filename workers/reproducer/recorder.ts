import { AsyncLocalStorage } from 'node:async_hooks';
import { readFile } from 'node:fs/promises';
import { putArtifact } from '../../db/results/artifacts.ts';
import type { Database } from '../../db/database.ts';
import { sha256 } from '../../common/digest.ts';
import type { RecordedFiles, RecordedRun, Recording } from '../../explore/point/recording.ts';
import type { StepOutput } from '../../explore/point/step.ts';
import { bundleProgram } from '../planning/bundle.ts';

type Files = Record<string, Uint8Array | string>;

/** Shorter text stays in the recording, which spares a cheap step a write to the database. */
const MOST_INLINE_CHARACTERS = 1024;
/** For the same reason, a file that so recent a recording refers to is not stored again. */
const TRUSTED_MS = 30_000;

const MOST_REMEMBERED_TEXTS = 8;
const MOST_REMEMBERED_CHARACTERS = 4 * 2 ** 20;

/** The runs of the shared part that is being computed, if any. */
const runsOfPart = new AsyncLocalStorage<RecordedRun[]>();
const recentlyReferenced = new WeakMap<Database, Set<string>>();
/** Digests by text, least recently used first. */
const recentTexts = new Map<string, string>();
let playerFiles: Promise<Files> | undefined;

/** Gathers what one attempt at a step runs. */
export class Recorder {
  private readonly runs: RecordedRun[] = [];
  private player?: RecordedFiles;
  private readonly stored: string[] = [];
  private readonly referenced: Set<string>;

  constructor(private readonly db: Database) {
    this.referenced = recentlyReferenced.get(db) ?? new Set();
    recentlyReferenced.set(db, this.referenced);
  }

  /** The recording, to be stored with the attempt's ending. That keeps its files from `gc`. */
  finish(): Recording | undefined {
    for (const digest of this.stored) {
      this.referenced.add(digest);
      setTimeout(() => this.referenced.delete(digest), TRUSTED_MS).unref();
    }
    return this.player && { player: this.player, runs: this.runs };
  }

  readonly record = async (name: string, files: Files): Promise<void> => {
    this.player ??= await this.store(await (playerFiles ??= loadPlayer()));
    this.add([{ name, files: await this.store(files) }]);
  };

  /**
   * Has `once` compute or find a part that steps share. The part is stored with its runs, so that
   * a step that only finds it still has them in its own reproducer.
   */
  async shared(
    compute: () => Promise<StepOutput>,
    once: (compute: () => Promise<StepOutput>) => Promise<{ result: { output: StepOutput } }>,
  ): Promise<StepOutput> {
    const runs: RecordedRun[] = [];
    const { result } = await once(async () => {
      const output = await runsOfPart.run(runs, compute);
      return { ...output, recording: this.player && { player: this.player, runs } };
    }).catch((error: unknown) => {
      this.add(runs);
      throw error;
    });
    const { recording, ...output } = result.output;
    this.player ??= recording?.player;
    this.add(recording?.runs ?? []);
    return output;
  }

  private add(runs: RecordedRun[]): void {
    (runsOfPart.getStore() ?? this.runs).push(...runs);
  }

  private async store(files: Files): Promise<RecordedFiles> {
    const stored: RecordedFiles = {};
    for (const [name, content] of Object.entries(files)) {
      const isShort = typeof content === 'string' && content.length <= MOST_INLINE_CHARACTERS;
      stored[name] = isShort ? { text: content } : { digest: await this.put(content) };
    }
    return stored;
  }

  private async put(content: Uint8Array | string): Promise<string> {
    const digest = digestOfFile(content);
    if (!this.referenced.has(digest)) this.stored.push(await putArtifact(this.db, content));
    return digest;
  }
}

/** Every job records the same few bundles, and hashing one takes longer than a quick job. */
function digestOfFile(content: Uint8Array | string): string {
  if (typeof content !== 'string' || content.length > MOST_REMEMBERED_CHARACTERS) {
    return sha256(content);
  }
  const digest = recentTexts.get(content) ?? sha256(content);
  recentTexts.delete(content);
  recentTexts.set(content, digest);
  if (recentTexts.size > MOST_REMEMBERED_TEXTS)
    recentTexts.delete(recentTexts.keys().next().value!);
  return digest;
}

async function loadPlayer(): Promise<Files> {
  return {
    'replay.mjs': (await bundleProgram("import './workers/reproducer/replay.ts';")).code,
    // The bundled toolchain looks for this beside itself.
    'fetch_pip.py': await readFile(new URL('../toolchain/fetch_pip.py', import.meta.url)),
  };
}
