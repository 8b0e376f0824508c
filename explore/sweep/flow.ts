import { z } from 'zod';
import { withBuiltIns } from './spelling.ts';

export const depths = ['none', 'synth', 'place', 'route'] as const;
export type Depth = (typeof depths)[number];

export const shippedPdks = ['nangate45', 'sky130hd', 'asap7'] as const;

/** How far, and with what, a point goes towards silicon. A sweep may list values for any key. */
export const flowSchema = z.strictObject({
  depth: z.enum(depths).default('synth').describe('How far the physical flow goes'),
  pdk: withBuiltIns(z.string(), shippedPdks)
    .regex(
      new RegExp(`^(${shippedPdks.join('|')}|\\w[\\w.-]*\\.(ya?ml|json))$`),
      `must be ${shippedPdks.join(', ')}, or the file name of a manifest, such as my-kit.yaml`,
    )
    .default('nangate45')
    .describe('Process design kit: a shipped one, or a manifest in the folder RIDGELINE_PDKS'),
  clock_ns: z
    .number()
    .min(0.01)
    .max(1e6)
    .optional()
    .describe('Clock period in ns; without it each point runs at its own delay'),
  promote: z
    .enum(['place', 'route'])
    .optional()
    .describe('Takes only the front found at depth synth on to this depth'),
  synthesis: z
    .enum(['area', 'speed', 'energy'])
    .default('area')
    .describe('What technology mapping puts first'),
  clock_gating: z
    .boolean()
    .default(false)
    .describe("Stops the clock of registers that hold their value, with the PDK's gating cells"),
  macro_min_words: z
    .int()
    .min(2)
    .default(32)
    .describe('A memory of fewer words is built from flip-flops, and not as a macro'),
  macro_min_bits: z
    .int()
    .min(1)
    .default(512)
    .describe('A memory of fewer bits is built from flip-flops, and not as a macro'),
  glitches: z
    .boolean()
    .default(true)
    .describe("Counts glitches in the power, by simulating with the cells' delays"),
  dram_pj_per_bit: z
    .number()
    .min(0)
    .max(1000)
    .default(8)
    .describe('Energy of DRAM traffic: about 8 for LPDDR4, 6.25 for HBM2 and 70 for DDR3'),
  utilization: z
    .number()
    .min(0.05)
    .max(0.9)
    .default(0.6)
    .describe('From depth place: the share of the core that the synthesised cells fill'),
  density: z
    .number()
    .min(0.05)
    .max(1)
    .optional()
    .describe('From depth place: how tightly cells are packed (default: utilization + 0.1)'),
});
export type Flow = z.output<typeof flowSchema>;

/** Points that an earlier release stored lack the later settings, and have their defaults. */
export function settingOf<Key extends keyof Flow>(flow: Partial<Flow>, key: Key): Flow[Key] {
  return flow[key] ?? defaultFlow[key];
}
const defaultFlow = flowSchema.parse({});

export const stepNames = [
  'elaborate',
  'simulate',
  'synthesize',
  'place_route',
  'activity',
  'analyze',
] as const;
export type StepName = (typeof stepNames)[number];
