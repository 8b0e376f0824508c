import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { hasChecker } from '../../../testing/checkers.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { mostCachedBytes, openCached } from './cache.ts';
import { takeEnginesUsed, tryNative } from './choice.ts';
import { findCompiler, type Compiler } from './compiler.ts';
import { loadLibrary } from './library.ts';

let engines: string;
beforeEach(() => {
  const cache = scratchFolder();
  vi.stubEnv('RIDGELINE_CACHE', cache);
  engines = join(cache, 'engines');
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const adding = (compiler: Compiler, constant: string) =>
  loadLibrary(compiler, {
    code: `static void add(uint8_t *memory, const uint32_t *arguments) {
      ((uint32_t *)memory)[arguments[0]] += arguments[1] + ${constant};
    }`,
    entries: ['add'],
    flags: [],
  });

describe.skipIf(!hasChecker('cc'))('compiled C', () => {
  it("works on the caller's memory", () => {
    const words = Uint32Array.of(1, 2, 3);
    const [add] = adding(findCompiler(), '100')(words.buffer);
    add!(1, 4_000_000_000);
    expect([...words]).toEqual([1, 4_000_000_102, 3]);
    expect(readdirSync(engines)).toHaveLength(1);
  });

  it('is built in the temporary folder where the cache cannot be written', () => {
    writeFileSync(engines, '');
    const words = Uint32Array.of(0);
    adding(findCompiler(), '7')(words.buffer)[0]!(0, 0);
    expect(words[0]).toBe(7);
  });

  it("fails with the compiler's complaint, and leaves nothing behind", () => {
    expect(() => adding(findCompiler(), 'unheard_of')).toThrow(/code 1: .*error.*unheard_of/);
    expect(readdirSync(engines)).toEqual([]);
  });
});

describe('the cache of libraries', () => {
  const open = (key: string, content: string) =>
    openCached(
      key,
      (scratch) => {
        writeFileSync(join(scratch, 'built'), content);
        return join(scratch, 'built');
      },
      (file) => readFileSync(file, 'utf8'),
    );

  it('builds once, and again if the file is damaged or gone', () => {
    expect([open('a', 'first'), open('a', 'second')]).toEqual(['first', 'first']);
    truncateSync(join(engines, readdirSync(engines)[0]!), 2);
    expect([open('a', 'third'), open('a', 'fourth')]).toEqual(['third', 'third']);
    rmSync(engines, { recursive: true });
    expect(open('a', 'fifth')).toBe('fifth');
  });

  it('evicts what was used longest ago, and what killed processes left', () => {
    const age = (name: string, hours: number) => {
      const then = new Date(Date.now() - hours * 3_600_000);
      utimesSync(join(engines, name), then, then);
    };
    open('used', 'kept');
    age(readdirSync(engines)[0]!, 9);
    for (const [hours, name] of ['newer', 'older'].entries()) {
      writeFileSync(join(engines, name), '');
      truncateSync(join(engines, name), mostCachedBytes / 2);
      age(name, hours + 1);
    }
    for (const name of ['partial-live', 'partial-dead']) mkdirSync(join(engines, name));
    age('partial-dead', 2);
    open('used', 'built again');
    open('fresh', 'new');
    const names = readdirSync(engines).map((name) => name.replace(/-\w+\.node$/, ''));
    expect(names.sort()).toEqual(['fresh', 'newer', 'partial-live', 'used']);
  });
});

describe('the choice of engine', () => {
  beforeEach(() => {
    const broken = join(scratchFolder(), 'cc');
    writeFileSync(broken, '#!/bin/sh\necho "error: no licence" >&2\nexit 3\n');
    chmodSync(broken, 0o755);
    vi.stubEnv('RIDGELINE_CC', broken);
    vi.stubEnv('RIDGELINE_ENGINE', '');
    takeEnginesUsed();
  });

  it('falls back from a broken compiler, and says why', () => {
    const warn = vi.spyOn(console, 'warn').mockReturnValue();
    expect(tryNative({ paysOff: true }, () => 'built')).toBeUndefined();
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('code 3: error: no licence'));
    expect(takeEnginesUsed()).toEqual(['wasm']);
  });

  it('leaves the compiler alone for a small job, or when told to', () => {
    const warn = vi.spyOn(console, 'warn');
    tryNative({ paysOff: false }, () => 'built');
    vi.stubEnv('RIDGELINE_ENGINE', 'wasm');
    tryNative({ paysOff: true }, () => 'built');
    expect(warn).not.toHaveBeenCalled();
  });

  it('fails where native code is demanded, or the setting is unknown', () => {
    vi.stubEnv('RIDGELINE_ENGINE', 'native');
    expect(() => tryNative({ paysOff: false }, () => 'built')).toThrow(/not available.*no licence/);
    vi.stubEnv('RIDGELINE_ENGINE', 'fast');
    expect(() => tryNative({ paysOff: false }, () => 'built')).toThrow(
      'RIDGELINE_ENGINE must be auto, native or wasm (got fast)',
    );
  });
});
