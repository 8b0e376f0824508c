/**
 * Runs a design on stimulus that is known beforehand. The host then need not be asked in each cycle,
 * so a player can be native code, and can run on a thread of its own.
 */
import type { Simulator } from './simulator.ts';

/** Drives an input in some lanes. The input holds its value between rows, and between chunks. */
export interface Feed {
  readonly port: string;
  /** A plane that has those lanes set. A later feed overrides an earlier one. */
  readonly lanes: Uint32Array;
  /** A word for each bit of the port, row after row: 32 lanes, which repeat across the plane. */
  readonly rows: Uint32Array;
  /** The cycle of the chunk in which each row enters, in rising order. */
  readonly cycles: Uint32Array;
}

export interface StimulusChunk {
  readonly cycles: number;
  readonly feeds: readonly Feed[];
}

/** The outputs' planes in a cycle of a chunk in which the strobe, a one-bit output, is 1 in a lane. */
export interface Capture {
  readonly cycle: number;
  readonly outputs: Readonly<Record<string, Uint32Array>>;
}

/** One set of lanes, whose state lasts from chunk to chunk. */
export interface Player {
  /** Starts a chunk, and returns a function that waits for its end, which must be called. */
  play(chunk: StimulusChunk, inBackground: boolean): () => Capture[];
}

/** Players that are alike, and how many of them may be at work now. */
export interface Players {
  readonly lanes: number;
  threads(): number;
  player(index: number): Player;
}

/** Work for all lanes of one player, whose result does not depend on what that played before. */
export interface Pass {
  readonly chunks: Iterator<StimulusChunk>;
  /** Called for each chunk, in order. */
  take(captures: Capture[]): void;
  finish(): void;
}

/** Plays passes side by side. Each chunk is made while the one before it runs. */
export function playAll(players: Players, passes: Iterator<Pass>): void {
  const running: { pass: Pass; index: number; wait: () => Capture[] }[] = [];
  let threads = 1;
  const start = (pass: Pass, index: number, next: IteratorResult<StimulusChunk>) => {
    if (next.done) return;
    running.push({ pass, index, wait: players.player(index).play(next.value, threads > 1) });
  };
  try {
    for (let waiting = passes.next(); !waiting.done || running.length > 0;) {
      if (!waiting.done) threads = players.threads();
      if (!waiting.done && running.length < threads) {
        let index = 0;
        while (running.some((it) => it.index === index)) index++;
        start(waiting.value, index, waiting.value.chunks.next());
        waiting = passes.next();
        continue;
      }
      const next = running[0]!.pass.chunks.next();
      const { pass, index, wait } = running.shift()!;
      const captures = wait();
      start(pass, index, next);
      pass.take(captures);
      if (next.done) pass.finish();
    }
  } finally {
    // A thread must not outlive its memory.
    for (const { wait } of running) wait();
  }
}

/** Plays chunks on any simulator, cycle by cycle. */
export function simulatorPlayers(simulator: Simulator, strobe: string): Players {
  const { planeWords, ports, lanes } = simulator;
  const inputs = ports.inputs.map(({ name, width }) => ({
    name,
    planes: new Uint32Array(width * planeWords),
    isChanged: false,
  }));
  const strobed = new Uint32Array(planeWords);

  function play({ cycles, feeds }: StimulusChunk): Capture[] {
    const captures: Capture[] = [];
    const nextRows = new Uint32Array(feeds.length);
    const targets = feeds.map(({ port }) => inputs.find(({ name }) => name === port)!);
    for (let cycle = 0; cycle < cycles; cycle++) {
      for (let at = 0; at < feeds.length; at++) {
        const feed = feeds[at]!;
        const row = nextRows[at]!;
        if (row === feed.cycles.length || feed.cycles[row] !== cycle) continue;
        nextRows[at]!++;
        spread(feed, row, targets[at]!.planes);
        targets[at]!.isChanged = true;
      }
      for (const input of inputs) {
        if (input.isChanged) simulator.pokePlanes(input.name, input.planes);
        input.isChanged = false;
      }
      if (simulator.peekPlanes(strobe, strobed).some(Boolean)) {
        const outputs = ports.outputs.map(
          ({ name }) => [name, simulator.peekPlanes(name)] as const,
        );
        captures.push({ cycle, outputs: Object.fromEntries(outputs) });
      }
      simulator.step();
    }
    return captures;
  }
  const player: Player = { play: (chunk) => () => play(chunk) };
  return { lanes, threads: () => 1, player: () => player };
}

function spread({ lanes, rows }: Feed, row: number, planes: Uint32Array): void {
  const planeWords = lanes.length;
  const first = (row * (planes.length / planeWords)) | 0;
  const { length } = planes;
  if (planeWords === 4 && (lanes[0]! & lanes[1]! & lanes[2]! & lanes[3]!) === -1) {
    // The usual case in WebAssembly, where this loop is otherwise a tenth of the run.
    for (let to = 0, from = first; to < length; to += 4) {
      planes[to] = planes[to + 1] = planes[to + 2] = planes[to + 3] = rows[from++]!;
    }
    return;
  }
  for (let word = 0; word < planeWords; word++) {
    const mask = lanes[word]! | 0;
    if (mask === 0) continue;
    for (let to = word, from = first; to < length; to += planeWords) {
      planes[to]! ^= (planes[to]! ^ rows[from++]!) & mask;
    }
  }
}
