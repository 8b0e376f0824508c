import type { Player, Players } from '../../simulate/playback.ts';
import { defines, type Compiler } from './compiler.ts';
import { loadLibrary } from './library.ts';
import { NativePlayer, playerSource, type Playable } from './player.ts';
import type { VectorUnit } from './translate.ts';

/** What a core's own cache holds, give or take. Past that, narrower vectors are faster. */
const cacheBytes = 2 * 2 ** 20;
/** Wider vectors and more threads may take up to this much for their frames. */
const mostFrameBytes = 256 * 2 ** 20;
/** One thread packs for all, and keeps up with no more than these. */
const mostThreads = 8;

/** The vector units that the compiler's target has, the widest first. The last is SSE2 or NEON. */
export function vectorUnitsOf(compiler: Compiler): VectorUnit[] {
  if (defines(compiler, '__AVX512VL__')) {
    return ([64, 32, 16] as const).map((bytes) => ({ bytes, ternary: true }));
  }
  const widths = defines(compiler, '__AVX2__') ? ([32, 16] as const) : ([16] as const);
  return widths.map((bytes) => ({ bytes, ternary: false }));
}

function bestUnit(compiler: Compiler, { program }: Playable): VectorUnit {
  const { frameSize, memorySize } = program;
  const units = vectorUnitsOf(compiler);
  const suits = ({ bytes }: VectorUnit) =>
    bytes * frameSize <= mostFrameBytes &&
    (bytes <= 32 || bytes * (frameSize - memorySize) <= cacheBytes);
  return units.find(suits) ?? units.at(-1)!;
}

/** Compiles a design to native code. */
export function nativePlayers(
  compiler: Compiler,
  design: Playable,
  threads: () => number,
  unit = bestUnit(compiler, design),
): Players {
  const library = loadLibrary(compiler, playerSource(design, unit));
  const fitting = Math.floor(mostFrameBytes / (unit.bytes * design.program.frameSize));
  const players: Player[] = [];
  return {
    lanes: 8 * unit.bytes,
    threads: () => Math.max(Math.min(threads(), fitting, mostThreads), 1),
    player: (index) => (players[index] ??= new NativePlayer(design, library, unit)),
  };
}
