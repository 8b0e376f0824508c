import { fillWord } from '../bit-sliced/frame.ts';
import type { Program } from '../bit-sliced/program.ts';
import type { Capture, Player, StimulusChunk } from '../../simulate/playback.ts';
import type { Ports } from '../../simulate/simulator.ts';
import type { Entry } from '../wasm/binary.ts';
import type { NativeLibrary, NativeSource } from './library.ts';
import { translate, type VectorUnit } from './translate.ts';

/** A design, compiled, and the output that says when to capture the outputs. */
export interface Playable {
  readonly ports: Ports;
  readonly program: Program;
  readonly strobe: string;
}

const pageWords = 2 ** 14;
/** Room for the usual chunk. Pages cost nothing until they are touched. */
const sparePages = 512;
/** The sizes of `struct chunk` and `struct feed`, and the place of `captured`, in words. */
const [chunkWords, feedWords, capturedAt] = [8, 5, 4];
const noMoreRows = 0xffffffff;

/** Places in memory are counted in 32-bit words from its start, where the frame is. */
export function playerSource({ ports, program, strobe }: Playable, unit: VectorUnit): NativeSource {
  const { phases, edge, outputs } = program;
  const routines = Object.fromEntries(phases.map(({ code }, phase) => [`phase${phase}`, code]));
  const strobeAt = outputs[ports.outputs.findIndex(({ name }) => name === strobe)]!.address.offset;
  const copies = ports.outputs.map(
    ({ width }, port) =>
      `for (uint32_t bit = 0; bit < ${width}; bit++) *capture++ = frame[${outputs[port]!.address.offset} + bit];`,
  );
  const code = `${translate({ ...routines, edge }, unit)}

struct feed { uint32_t port, width, lanes, rows, cycles; };
struct chunk { uint32_t self, cycles, feeds, captures, captured, has_thread; void *thread; struct feed feed[]; };

static void *run(void *argument) {
  struct chunk *chunk = argument;
  uint32_t *words = (uint32_t *)chunk - chunk->self;
  vector *frame = (vector *)words, *capture = (vector *)(words + chunk->captures);
  for (uint32_t cycle = 0; cycle < chunk->cycles; cycle++) {
    for (struct feed *feed = chunk->feed; feed < chunk->feed + chunk->feeds; feed++) {
      if (words[feed->cycles] != cycle) continue;
      vector lanes = *(vector *)(words + feed->lanes), *port = frame + feed->port;
      int32_t *row = (int32_t *)words + feed->rows;
      for (uint32_t bit = 0, width = feed->width; bit < width; bit++)
        port[bit] = select(lanes, (vector){0} | row[bit], port[bit]);
      feed->rows += feed->width;
      feed->cycles++;
    }
    ${Object.keys(routines)
      .map((name) => `${name}(frame);`)
      .join(' ')}
    if (any(frame[${strobeAt}])) {
      *(uint32_t *)capture++ = cycle;
      ${copies.join('\n      ')}
      chunk->captured++;
    }
    edge(frame);
  }
  return 0;
}

int pthread_create(void **thread, const void *attributes, void *(*start)(void *), void *argument);
int pthread_join(void *thread, void **result);

static void start(uint8_t *memory, const uint32_t *arguments) {
  struct chunk *chunk = (struct chunk *)((uint32_t *)memory + arguments[0]);
  chunk->has_thread = pthread_create(&chunk->thread, 0, run, chunk) == 0;
}

static void finish(uint8_t *memory, const uint32_t *arguments) {
  struct chunk *chunk = (struct chunk *)((uint32_t *)memory + arguments[0]);
  if (chunk->has_thread) pthread_join(chunk->thread, 0);
  else run(chunk);
}`;
  // Ternaries leave the compiler only registers to allocate, and `-Og` does that soonest.
  return { code, entries: ['start', 'finish'], flags: [unit.ternary ? '-Og' : '-O1'] };
}

/** Runs what `playerSource` made. Its memory is the frame, the chunk, and room for the captures. */
export class NativePlayer implements Player {
  #words = new Uint32Array(0);
  readonly #vectorWords: number;

  constructor(
    private readonly design: Playable,
    private readonly library: NativeLibrary,
    unit: VectorUnit,
  ) {
    const { frameSize, romWords, resetValues } = design.program;
    this.#vectorWords = unit.bytes / 4;
    const frame = this.#reserve(frameSize * this.#vectorWords);
    for (const word of [...romWords, ...resetValues]) fillWord(frame, this.#vectorWords, word);
  }

  play({ cycles, feeds }: StimulusChunk, inBackground: boolean): () => Capture[] {
    const { ports, program } = this.design;
    const vectorWords = this.#vectorWords;
    let end = program.frameSize * vectorWords;
    const allocate = (length: number) => {
      const start = end;
      end += Math.ceil(length / vectorWords) * vectorWords;
      return start;
    };
    const chunk = allocate(chunkWords + feeds.length * feedWords);
    const placed = feeds.map((feed) => ({
      lanes: allocate(vectorWords),
      rows: allocate(feed.rows.length),
      cycles: allocate(feed.cycles.length + 1),
    }));
    const captureWords = ports.outputs.reduce((sum, { width }) => sum + width, 1) * vectorWords;
    const captures = allocate(cycles * captureWords);

    const words = this.#reserve(end);
    words.set([chunk, cycles, feeds.length, captures, 0, 0], chunk);
    feeds.forEach((feed, index) => {
      const port = ports.inputs.findIndex(({ name }) => name === feed.port);
      const { width } = ports.inputs[port]!;
      const at = placed[index]!;
      const record = [program.inputs[port]!.offset, width, at.lanes, at.rows, at.cycles];
      words.set(record, chunk + chunkWords + index * feedWords);
      for (const part of ['lanes', 'rows', 'cycles'] as const) words.set(feed[part], at[part]);
      words[at.cycles + feed.cycles.length] = noMoreRows;
    });

    const [start, finish] = this.library(words.buffer) as [Entry, Entry];
    if (inBackground) start(chunk);
    return () => {
      finish(chunk);
      return Array.from({ length: words[chunk + capturedAt]! }, (_, index) => {
        const first = captures + index * captureWords;
        let at = first + vectorWords;
        const outputs = ports.outputs.map(
          ({ name, width }) => [name, words.slice(at, (at += width * vectorWords))] as const,
        );
        return { cycle: words[first]!, outputs: Object.fromEntries(outputs) };
      });
    };
  }

  /**
   * Unlike an `ArrayBuffer`, WebAssembly's memory is aligned for any vector. It is replaced and not
   * grown: once any buffer has been detached, V8 checks every access to every typed array.
   */
  #reserve(length: number): Uint32Array<ArrayBuffer> {
    if (length > this.#words.length) {
      const initial = Math.ceil(length / pageWords) + sparePages;
      const frame = this.#words.subarray(0, this.design.program.frameSize * this.#vectorWords);
      this.#words = new Uint32Array(new WebAssembly.Memory({ initial }).buffer);
      this.#words.set(frame);
    }
    return this.#words;
  }
}
