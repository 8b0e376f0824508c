import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: 'testing/global-setup.ts',
    // Tests that want a container ask for one, and none may reach the user's own cluster.
    env: { RIDGELINE_RUNNER: 'native', RIDGELINE_URL: '', DATABASE_URL: '', TEMPORAL_ADDRESS: '' },
    // Tests run real tools and servers on shared machines: these limits catch hangs, not slowness.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Some tests mostly wait, for a server to start or a heartbeat to lapse.
    maxWorkers: availableParallelism() + 1,
  },
});
