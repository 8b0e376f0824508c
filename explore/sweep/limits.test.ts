import { expect, it } from 'vitest';
import { checkLimits, limitsOf, withRerun } from './limits.ts';
import { parseSweep } from './sweep.ts';

it("lets the latest rerun win, also over an earlier one's for a single step", () => {
  const first = withRerun(null, { timeout_s: 10, memory_mb: 100 }, 'simulate');
  const limits = limitsOf('simulate', [
    { simulate: { timeout_s: 5 } },
    withRerun(first, { timeout_s: 20 }),
  ]);
  expect(limits).toEqual({ timeout_s: 20, memory_mb: 100 });
});

it("refuses a wish above the operator's cap, and holds a default to it", () => {
  const caps = { memory_mb: 1000 };
  const { limits } = parseSweep({ design: 'any', LIMITS: { Simulate: { Memory_MB: 1001 } } });
  expect(() => checkLimits(limits, caps)).toThrow(
    'limits.simulate.memory_mb: must be at most 1000',
  );
  expect(limitsOf('simulate', [], caps).memory_mb).toBe(1000);
});
