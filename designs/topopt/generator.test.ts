import { describe, expect, test } from 'vitest';
import { expandSweep } from '../../explore/sweep/space.ts';
import { parseSweep } from '../../explore/sweep/sweep.ts';
import { machineFor } from '../../testing/topopt.ts';
import { families } from '../registry.ts';
import { runChecked, runLimits } from './checked-run.ts';
import { generator } from './generator.ts';
import { jobFor } from './jobs.ts';
import { lines, once, packet } from './programs/text.ts';
import { workloadSchema } from './workload.ts';

const machine = machineFor([2, 2, 2], { pes: 6, fraction_bits: 20, divider: 'iterative' });
const top = generator.elaborate(machine);
const solve = workloadSchema.parse({ kernel: 'solve', grid: machine.grid });
const own = workloadSchema.parse({ program: 'own', grid: machine.grid });
const filesOf = (source: string) => ({ program: Buffer.from(source) });

describe('a point', () => {
  const job = jobFor(machine, solve, {});

  test('has its cycles from the RTL, or the same from the model when the run is too long', () => {
    const { metrics, methods } = generator.simulate(top, machine, solve, {});
    expect(methods).toEqual({ cycles: 'rtl', solver: 'converged' });
    expect(metrics.error).toBeLessThan(1e-3);
    expect(runChecked(top, machine, job, { ...runLimits, rtlWork: metrics.cycles! })).toMatchObject(
      {
        cycles: metrics.cycles,
        methods: { cycles: 'model', rtl_check: 'opening' },
      },
    );
  });

  test('finds the reference compliance of 4×4×4 on the RTL, to 0.01%', () => {
    const cube = machineFor([4, 4, 4], { divider: 'iterative' });
    const workload = workloadSchema.parse({ kernel: 'solve', grid: cube.grid });
    const { metrics, methods } = generator.simulate(generator.elaborate(cube), cube, workload, {});
    expect(methods!.cycles).toBe('rtl');
    expect(Math.abs(metrics.compliance! / 7514.310826 - 1)).toBeLessThan(1e-4);
  });

  test('is refused if its load rounds to 0', () => {
    const beam = machineFor([32, 2, 2], { fraction_bits: 8 });
    const workload = workloadSchema.parse({ kernel: 'solve', grid: beam.grid });
    expect(() => jobFor(beam, workload, {})).toThrow(
      /load_scale of .* rounds to 0 in 8 fraction_bits/,
    );
  });

  test('optimises on the RTL from start to end, and draws the result', () => {
    const { methods, artifacts } = generator.simulate(
      top,
      machine,
      { ...solve, kernel: 'optimize' },
      {},
    );
    expect(methods).toEqual({ cycles: 'rtl', solver: 'converged' });
    expect(artifacts!['density.svg']).toMatch(/^<svg [^]*fill="hsl[^]*<\/svg>\n$/);
    expect(artifacts!['density.svg']).not.toContain('NaN');
  });

  test.each([runLimits.rtlWork, 20_000])(
    'fails as a mismatch on other hardware (limit %i)',
    (rtlWork) => {
      expect(() =>
        runChecked(top, { ...machine, divider: 'pipelined' }, job, { ...runLimits, rtlWork }),
      ).toThrow(
        expect.objectContaining({
          failure: { kind: 'mismatch', message: expect.stringMatching(/^cycles is/) as string },
        }),
      );
    },
  );

  test('fails as a mismatch when only a result differs', () => {
    const shifted = { ...machine, integer_bits: 14, fraction_bits: 21 };
    expect(() =>
      runChecked(top, shifted, jobFor(shifted, own, filesOf(once('add.is s3, s0, 1')))),
    ).toThrow('scalars[3] is 1048576 in the RTL and 2097152 in the model');
  });
});

describe("a user's program", () => {
  test('starts from the cantilever, and is held against itself in float64', () => {
    const source = lines(
      packet('ndof', { load: ['ld.vec v0, f'], run: ['mac.iv s1, v0, 1'] }),
      packet('nelemvec', {
        load: ['ld.vec v0, x'],
        run: ['mul.iv v0, v0, 5'],
        store: ['st.vec v0, dc'],
      }),
    );
    const { metrics, artifacts } = generator.simulate(top, machine, own, filesOf(source));
    // 0.2 rounds to 209,715 steps, and five of those fall one short of 1.
    const results = JSON.parse(artifacts!['results.json'] as string) as { scalars: number[] };
    expect(results).toMatchObject({ vectors: { dc: Array(8).fill(1 - 2 ** -20) } });
    expect(results.scalars[1]).toBe(-3);
    expect(metrics.error! * 2 ** 20).toBeCloseTo(Math.sqrt(8 / (8 + 9)), 6);
  });

  test('has the error of what it sends', () => {
    const source = packet('nelemvec', { load: ['ld.vec v0, x'], store: ['st.vec v0, uart'] });
    const { metrics } = generator.simulate(top, machine, own, filesOf(source));
    // 0.2 is 209,715.2 steps.
    expect(metrics.error! * 209_715.2).toBeCloseTo(0.2, 6);
  });

  test('has no error if it ends only in fixed point', () => {
    const source = lines(
      once('add.is s1, s0, 1'),
      'again:',
      once('mul.is s1, s1, 3'),
      'blt s0, s1, again',
    );
    const { metrics } = generator.simulate(top, machine, own, filesOf(source));
    expect(metrics).toEqual({ cycles: expect.any(Number) as number, overflows: 1 });
  });

  test('is stopped if it never ends', () => {
    const job = jobFor(machine, own, filesOf('again:\ntend\nbeq s0, s0, again'));
    expect(() => runChecked(top, machine, job, { ...runLimits, steps: 1000 })).toThrow(
      'The program does not end within 1,000 packets and branches',
    );
  });
});

describe('a sweep', () => {
  const expand = (sweep: object) =>
    expandSweep(parseSweep({ design: 'topopt', ...sweep }), families).configurations;

  test('takes one grid or several, and stores its defaults', () => {
    expect(expand({}).map(({ workload }) => workload)).toEqual([
      { kernel: 'state-operator', grid: [4, 4, 4] },
    ]);
    const grids = [
      [10, 10, 10],
      [16, 8, 8],
      [32, 32, 30],
    ];
    expect(
      expand({ workload: { kernel: 'solve', grid: grids } }).map(
        ({ workload }) => workload.load_scale,
      ),
    ).toEqual([1, 0.5, 0.5]);
  });

  test.each([
    [{ workload: { grid: [5, 4, 4] } }, 'workload.grid: must have even counts, because each row'],
    [
      {
        workload: {
          grid: [
            [4, 4, 4],
            [3, 3, 3],
          ],
        },
      },
      'must have even counts',
    ],
    [{ workload: { grid: [4, 4] } }, 'must be the three counts'],
    [{ workload: { grid: [0, 4, 4] } }, 'must be at least 2'],
    [{ workload: { grid: [100, 100, 100] } }, 'must fit in 1,048,576 words'],
    [
      { workload: { kernel: 'solve', program: 'own' } },
      'workload.program: takes the place of kernel',
    ],
    [{ parameters: { pes: 7 } }, 'parameters.pes: must be one of 6, 8, 12, 24'],
    [{ parameters: { fraction_bits: 50 } }, 'makes a word of 66 bits'],
  ])('refuses %j', (sweep, message) => {
    expect(() => expand(sweep)).toThrow(message);
  });
});
