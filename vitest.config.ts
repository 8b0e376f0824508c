import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** A fresh clone has no record of durations, and one of these begun late would end the run alone. */
const slowest = [
  'cli/stack/lifecycle',
  'workers/temporal/faults',
  'workers/steps/place-route',
  'web/dashboard',
  'examples/examples',
  'examples/own-designs',
  'designs/topopt/programs/kernels',
  'workers/reproducer/reproducer',
  'workers/steps/composed',
  'workers/temporal/scheduling',
  'workflows/sweep',
  'api/routes/schedules',
  'cli/commands/commands',
];

class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => {
      const index = slowest.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
      return index < 0 ? slowest.length : index;
    };
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    globalSetup: 'testing/global-setup.ts',
    setupFiles: 'testing/fresh-file.ts',
    isolate: false,
    sequence: { sequencer: SlowestFirst },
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
    // The two slowest files mostly wait, for a killed worker's heartbeat to lapse.
    maxWorkers: availableParallelism() + 2,
  },
});
