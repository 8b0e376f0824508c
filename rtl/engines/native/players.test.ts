import { beforeAll, describe, expect, it, vi } from 'vitest';
import { hasChecker } from '../../../testing/checkers.ts';
import { expectAsInterpreted, strobed } from '../../../testing/playback.ts';
import { smallRandomCircuit } from '../../../testing/random-circuit.ts';
import { scratchFolder } from '../../../testing/scratch.ts';
import { compileForEngine } from '../bit-sliced/frame.ts';
import { defineModule } from '../../index.ts';
import { bitSlicedEngine, takeEnginesUsed } from '../../internal.ts';
import { defines, findCompiler } from './compiler.ts';
import { watchSpareCores } from './cores.ts';
import { nativePlayers, vectorUnitsOf } from './players.ts';

/** Lanes address these apart, and past their ends. The ROM is too deep to become gates. */
const memories = defineModule('memories', { a: 9, b: 3, c: 8 }, (m, { a, b, c }) => {
  const ram = m.memory('ram', { width: 8, depth: 6 });
  ram.write(b, c, a.bit(0));
  const words = Array.from({ length: 300 }, (_, at) => (at * at) % 251);
  return {
    stored: ram.readSync(a.slice(3, 1), a.bit(4)),
    constant: m.rom('rom', 8, words).read(a),
    held: m.delay('held', c, { enable: a.all(), reset: 7 }),
  };
});

describe.skipIf(!hasChecker('cc'))('the native engine', () => {
  beforeAll(() => void vi.stubEnv('RIDGELINE_CACHE', scratchFolder()));

  it('equals the interpreter with every vector unit that this processor has', () => {
    const host = findCompiler();
    const targets = vectorUnitsOf(host).map((unit) => ({ unit, flags: [] as string[] }));
    if (defines(host, '__AVX512VL__')) {
      targets.push({ unit: { bytes: 32, ternary: false }, flags: ['-mno-avx512f'] });
    }
    if (defines(host, '__AVX__')) {
      targets.push({ unit: { bytes: 16, ternary: false }, flags: ['-mno-avx'] });
    }
    targets.forEach(({ unit, flags }, seed) => {
      const top = strobed([memories, smallRandomCircuit(seed), smallRandomCircuit(seed + 10)]);
      const design = { ports: top, program: compileForEngine(top), strobe: 'strobe' };
      const compiler = { ...host, target: [...host.target, ...flags] };
      const players = nativePlayers(compiler, design, () => 1, unit);
      expect(players.lanes).toBe(8 * unit.bytes);
      expectAsInterpreted(top, players, seed);
    });
  });

  it('is chosen once the work adds up to more than its compilation', () => {
    const engine = bitSlicedEngine(strobed([memories]), 'strobe', { engine: 'auto' });
    const chosenFor = (cycles: number) => {
      takeEnginesUsed();
      engine([{ count: 128, cycles }]);
      return takeEnginesUsed().join();
    };
    expect(chosenFor(1000)).toBe('wasm');
    const choices = Array.from({ length: 200 }, () => chosenFor(500_000));
    expect(choices[0]).toBe('wasm');
    expect(choices).toContain('native');
    expect(choices.lastIndexOf('wasm')).toBe(choices.indexOf('native') - 1);
  });
});

it('takes only the cores that other processes leave idle', () => {
  const clocks = { wall: 0, others: 0 };
  const threads = watchSpareCores(4, { wall: () => clocks.wall, others: () => clocks.others });
  const after = (wall: number, busyCores: number) => {
    clocks.wall += wall;
    clocks.others += wall * busyCores;
    return threads();
  };
  expect([after(10, 0), after(200, 0.1), after(200, 2), after(10, 0), after(200, 30)]).toEqual([
    1, 4, 2, 2, 1,
  ]);
});
