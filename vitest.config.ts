import { availableParallelism } from 'node:os';
import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** Whole ways through the product, by its own processes or in a browser: `npm run test:journeys`. */
const journeys = [
  'cli/stack/lifecycle',
  'workers/temporal/faults',
  'web/dashboard',
  'examples/examples',
  'examples/own-designs',
  'workers/reproducer/reproducer',
  'bin/package',
  'cli/commands/services',
  'web/reference/reference',
].map((name) => `${name}.test.ts`);

/** A fresh clone has no record of durations, and one of these begun late would end the run alone. */
const slowest = [
  ...journeys,
  ...[
    'workers/steps/place-route',
    'designs/topopt/programs/kernels',
    'workers/steps/composed',
    'workers/temporal/scheduling',
    'workflows/sweep',
    'api/routes/schedules',
    'cli/commands/commands',
    'compatibility/database',
  ].map((name) => `${name}.test.ts`),
];

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => {
      const index = slowest.findIndex((name) => moduleId.endsWith(`/${name}`));
      return index < 0 ? slowest.length : index;
    };
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const common = {
  setupFiles: 'testing/fresh-file.ts',
  isolate: false,
  env: {
    // Tests that want a container ask for one, and none may reach the user's own cluster.
    RIDGELINE_RUNNER: 'native',
    RIDGELINE_URL: '',
    DATABASE_URL: '',
    TEMPORAL_ADDRESS: '',
    // Only pip leaves this machine, and every Node process would read these as it starts.
    NODE_EXTRA_CA_CERTS: '',
  },
  // Tests run real tools and servers on shared machines: these limits catch hangs, not slowness.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: 'parts', exclude: [...configDefaults.exclude, ...journeys] } },
      { test: { ...common, name: 'journeys', include: journeys } },
    ],
    globalSetup: 'testing/global-setup.ts',
    sequence: { sequencer: SlowestFirst },
    // Many tests mostly wait: for a server, or for a killed worker's heartbeat to lapse.
    maxWorkers: availableParallelism() + 2,
    coverage: {
      include: ['{api,cli,common,db,designs,explore,flow,rtl,workers}/**/*.ts'],
      reporter: ['text-summary', 'html'],
      reportOnFailure: true,
    },
  },
});
