import { z } from 'zod';

export const depths = ['none', 'synth'] as const;
export type Depth = (typeof depths)[number];

/** How far, and with what, a point goes towards silicon. A sweep may list values for any key. */
export const flowSchema = z.strictObject({
  depth: z.enum(depths).default('synth').describe('How far the physical flow goes'),
  pdk: z.enum(['nangate45']).default('nangate45').describe('Process design kit'),
  clock_ns: z
    .number()
    .min(0.01)
    .max(1e6)
    .optional()
    .describe('Clock period in ns; without it each point runs at its own delay'),
});
export type Flow = z.output<typeof flowSchema>;

export const stepNames = [
  'elaborate',
  'simulate',
  'synthesize',
  'place_route',
  'activity',
  'analyze',
] as const;
export type StepName = (typeof stepNames)[number];
