import { compileForEngine } from '../engines/bit-sliced/frame.ts';
import type { Code, Program } from '../engines/bit-sliced/program.ts';
import type { Module } from '../ir/module.ts';
import { engineSetting, tryNative, type EngineChoice } from '../engines/native/choice.ts';
import { watchSpareCores } from '../engines/native/cores.ts';
import { nativePlayers } from '../engines/native/players.ts';
import { BitSlicedSimulator, compileOnce, vectorLanes } from '../engines/bit-sliced/bit-sliced.ts';
import { simulatorPlayers, type Players } from './playback.ts';

export interface EngineOptions {
  /** As `RIDGELINE_ENGINE` says, unless given. */
  engine?: EngineChoice;
  /** For native code. Unless given, as many as there are spare cores. */
  threads?: number;
}

/** Gives the players for `runs`: so many runs of a design, each of so many cycles. */
export type Engine = (runs: readonly { count: number; cycles: number }[]) => Players;

/** Measured on a 2 GHz Xeon. Only their ratios matter. */
const seconds = {
  savedByNativeInstruction: 2.3e-10,
  startCompiler: 0.2,
  compileInstruction: 1.5e-4,
};

/**
 * The bit-sliced engine for a design. A chosen engine compiles at once. `auto` turns to native code
 * as soon as the work so far, with that at hand, would have repaid the C compiler's time.
 */
export function bitSlicedEngine(
  top: Module,
  strobe: string,
  { engine = engineSetting(), threads }: EngineOptions = {},
): Engine {
  const allowedThreads = threads === undefined ? watchSpareCores() : () => threads;
  const program = compileForEngine(top);
  const { written, executed } = countInstructions(program);
  let cyclesUntilNative =
    (seconds.startCompiler + written * seconds.compileInstruction) /
    (executed * seconds.savedByNativeInstruction);

  let wasm: Players | undefined;
  function choose(paysOff: boolean): Players {
    const native = tryNative({ engine, paysOff }, (compiler) =>
      nativePlayers(compiler, { ports: top, program, strobe }, allowedThreads),
    );
    if (native) return native;
    compileOnce(top, program);
    return (wasm ??= simulatorPlayers(new BitSlicedSimulator(top), strobe));
  }

  let settled = engine === 'auto' ? undefined : choose(false);
  return (runs) => {
    for (const { count, cycles } of runs)
      cyclesUntilNative -= Math.ceil(count / vectorLanes) * cycles;
    if (cyclesUntilNative < 0) settled ??= choose(true);
    return settled ?? choose(false);
  };
}

/** How many instructions a program has, and how many of them a cycle executes at most. */
function countInstructions({ phases, edge }: Program): { written: number; executed: number } {
  const executedBy = new Map<Code, number>();
  let written = 0;
  function count(code: Code): number {
    if (!executedBy.has(code)) {
      let executed = code.body.length;
      for (const it of code.body) {
        if (it.op !== 'call') written++;
        else if (it.routine.kind === 'code') executed += count(it.routine);
      }
      executedBy.set(code, executed);
    }
    return executedBy.get(code)!;
  }
  const executed = phases.reduce((sum, { code }) => sum + count(code), count(edge));
  return { written, executed };
}
