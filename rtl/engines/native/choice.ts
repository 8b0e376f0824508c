import { findCompiler, type Compiler } from './compiler.ts';

const choices = ['auto', 'native', 'wasm'] as const;

/** What generated code runs as. `auto` is native where that works and repays its compilation. */
export type EngineChoice = (typeof choices)[number];

export function engineSetting(): EngineChoice {
  const setting = process.env.RIDGELINE_ENGINE ?? '';
  const choice = setting === '' ? 'auto' : choices.find((it) => it === setting);
  if (choice) return choice;
  throw new Error(`RIDGELINE_ENGINE must be auto, native or wasm (got ${setting})`);
}

const used = new Set<'native' | 'wasm'>();

/** The engines that were chosen since the last call, for a step's record. */
export function takeEnginesUsed(): string[] {
  const engines = [...used].sort();
  used.clear();
  return engines;
}

/**
 * What `build` makes with the C compiler, or nothing if the caller is to use WebAssembly. A failure
 * is an error where `native` was asked for, and otherwise only a line on stderr.
 */
export function tryNative<Built>(
  { engine = engineSetting(), paysOff }: { engine?: EngineChoice; paysOff: boolean },
  build: (compiler: Compiler) => Built,
): Built | undefined {
  if (engine === 'native' || (engine === 'auto' && paysOff)) {
    try {
      const built = build(findCompiler());
      used.add('native');
      return built;
    } catch (cause) {
      const reason = `The native engine is not available: ${(cause as Error).message}`;
      if (engine === 'native') throw new Error(reason, { cause });
      console.warn(`${reason}. WebAssembly gives the same results, more slowly.`);
    }
  }
  used.add('wasm');
  return undefined;
}
