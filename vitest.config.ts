import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    globalSetup: 'testing/global-setup.ts',
    // Tests run real tools and servers on shared machines: these limits catch hangs, not slowness.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: '100%',
  },
});
