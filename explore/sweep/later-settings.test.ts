import { expect, it } from 'vitest';
import { canonicalJson } from '../../common/json.ts';
import { families } from '../../designs/registry.ts';
import type { Flow } from './flow.ts';
import { withLaterSettings } from './later-settings.ts';
import { expandSweep, familyNamed } from './space.ts';
import { parseSweep } from './sweep.ts';

it("makes a point of the first release equal to today's point of the same sweep file", () => {
  const [today] = expandSweep(
    parseSweep({ design: 'systolic', parameters: { size: 4 } }),
    families,
  ).configurations;
  const numbers = { multiplier: 'ieee', weight: 'bf16', activation: 'bf16', accumulator: 'bf16' };
  const released = {
    parameters: {
      size: 4,
      dataflow: 'dip',
      ...numbers,
      pipeline: 'none',
      fast: false,
      subnormals: 'flush',
      batch: 64,
    },
    workload: today!.workload,
    flow: { depth: 'synth', pdk: 'nangate45', synthesis: 'area', utilization: 0.6 } as Flow,
  };
  const filled = withLaterSettings(released, familyNamed('systolic', families));
  expect(canonicalJson(filled)).toBe(canonicalJson(today));
});
