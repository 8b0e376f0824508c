import { expect, it } from 'vitest';
import { systolic } from '../../designs/systolic/family.ts';
import { parseCondition } from '../sweep/conditions.ts';
import { type Flow, flowSchema } from '../sweep/flow.ts';
import { dramWarnings } from '../sweep/goals.ts';
import { withDerived } from './derived-metrics.ts';
import { summarisePoint } from './point.ts';

const measured = { cycles: 1e6, power_mw: 5, dram_bytes: 1e6 };

it('adds DRAM at its price to the energy of the chip', () => {
  expect(withDerived(measured, flowSchema.parse({ dram_pj_per_bit: 4 }), 2)).toEqual({
    ...measured,
    latency_us: 2000,
    energy_uj: 10,
    dram_energy_uj: 32,
    total_energy_uj: 42,
  });
});

it('prices DRAM as LPDDR4 for a point whose flow is from before that setting', () => {
  expect(withDerived(measured, { depth: 'none' } as Flow, null)).toEqual({
    ...measured,
    dram_energy_uj: 64,
  });
});

it.each([
  ['dram_energy_uj <= 64', 'running'],
  ['dram_energy_uj <= 63', 'pruned'],
])('judges %s before synthesis', (text, status) => {
  const output = { metrics: measured, methods: {}, artifacts: {}, data: {} };
  const done = { status: 'succeeded', cached: false, output } as const;
  const conditions = [parseCondition(text, systolic, 'constraints')];
  const states = { elaborate: done, simulate: done };
  expect(summarisePoint({ flow: flowSchema.parse({}), conditions, states }).status).toBe(status);
});

it('warns of a front by energy_uj whose DRAM takes more', () => {
  const figures = [
    { energy_uj: 10, dram_energy_uj: 9 },
    { energy_uj: 2, dram_energy_uj: 7 },
  ];
  expect(dramWarnings(['energy_uj'], figures)).toEqual([
    expect.stringContaining('up to 3.5 times'),
  ]);
  expect(dramWarnings(['energy_uj'], figures.slice(0, 1))).toEqual([]);
  expect(dramWarnings(['energy_uj', 'dram_bytes'], figures)).toEqual([]);
  expect(dramWarnings(['area_um2'], figures)).toEqual([]);
});
