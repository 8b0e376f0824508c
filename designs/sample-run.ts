import type { Probe } from './family.ts';

const MOST_CYCLES = 100_000;

/** Measures a testbench that pokes all lanes alike: all of its run, or the start of a long one. */
export function sampleRun(probe: Probe, run: () => void): string {
  const enough = new Error('The sample is complete');
  let description = 'the whole workload';
  const runUntilEnough = () => {
    try {
      run();
    } catch (error) {
      if (error !== enough) throw error;
    }
  };
  probe.measure(runUntilEnough, (cycle) => {
    if (cycle < MOST_CYCLES) return 1;
    description = `the first ${MOST_CYCLES} cycles of the workload`;
    throw enough;
  });
  return description;
}
