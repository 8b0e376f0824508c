import { z } from 'zod';
import { exclusionReasons } from '../../explore/pareto/front.ts';
import { pointResource } from './resources.ts';

const count = z.int().nonnegative();
const rank = z.int().positive().describe('1 on the front, 2 on the front of the rest, and so on');
const reason = z.enum(exclusionReasons);
const byObjective = z.record(z.string(), z.number());

const hypervolumeSchema = z.object({
  value: z.number().describe("Exact, in the product of the objectives' units"),
  normalized: z.number().describe('As a share of the box between ideal and reference, 0 to 1'),
  reference: byObjective.describe("By default the front's worst, and a tenth of its range beyond"),
  ideal: byObjective.describe("The front's best in each objective"),
});

const missSchema = pointResource.extend({
  reason,
  missed: z.array(z.object({ condition: z.string(), actual: z.unknown() })),
});

const sharedShape = {
  items: z
    .array(pointResource.extend({ rank }))
    .describe('By rank, then best first by the objectives in turn'),
  objectives: z.array(z.object({ metric: z.string(), direction: z.enum(['min', 'max']) })),
  dominated: count.describe('The candidates that are not on the front'),
  excluded: z.record(reason, count).describe('The points that are no candidates, by reason'),
  knee: z.uuid().nullable().describe('The point of the front that gives up least in sum'),
  hypervolume: hypervolumeSchema
    .nullable()
    .describe('Null for an empty front, and with a warning where it cannot be had exactly'),
  nearest_misses: z.array(missSchema).describe('For an empty front, the points that came nearest'),
  warnings: z.array(z.string()),
};

export const frontSchema = z
  .object({
    ...sharedShape,
    standings: z
      .record(z.uuid(), z.union([rank, reason]))
      .optional()
      .describe("With standings=true: each point's rank, or why it has none"),
  })
  .meta({ id: 'Front' });
export type FrontResource = z.output<typeof frontSchema>;

export const groupFrontSchema = z.object({
  ...sharedShape,
  where: z.array(z.string()).describe('What sets this group apart; empty if it is the only one'),
  points: z.array(z.uuid()).describe('Every point of the group'),
  reasons: z.record(z.uuid(), reason).describe('For each excluded point'),
});
export type GroupFront = z.output<typeof groupFrontSchema>;
