import { z } from 'zod';
import { listPoints, newestPoints, toPoint } from '../../db/points.ts';
import type { SweepRow } from '../../db/schema.ts';
import { families } from '../../designs/registry.ts';
import { parseCondition } from '../../explore/conditions.ts';
import type { FamilySchema } from '../../explore/family.ts';
import {
  comparableGroups,
  type FrontQuery,
  groupsSpanned,
  paretoFront,
  whyExcluded,
} from '../../explore/front.ts';
import { parseObjectives, parseTolerances } from '../../explore/goals.ts';
import { InputError, mapOrRefuse } from '../../explore/input-error.ts';
import type { Point } from '../../explore/point.ts';
import { familyNamed } from '../../explore/space.ts';
import { familyOfPoints } from '../../explore/stored-family.ts';
import { OUTDATED_FIGURES } from '../../explore/sweep.ts';
import { formatQuery, sendCsv, wantsCsv } from '../csv.ts';
import { HttpError } from '../problem.ts';
import { idSchema, loadSweep } from '../resources.ts';
import { defineRoute } from '../route.ts';
import { frontSchema, groupFrontSchema, pageOf } from '../schemas.ts';

/** Given several times, or once with commas. Commas inside brackets belong to a value. */
const listOf = (description: string) =>
  z
    .union([z.string(), z.array(z.string())])
    .transform((given) => [given].flat().flatMap(splitAtCommas))
    .optional()
    .describe(description);

function splitAtCommas(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of text.match(/"(?:[^"\\]|\\.)*"?|[^"]/g) ?? []) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === ',' && depth === 0) parts.push('');
    else parts.push(parts.pop()! + token);
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

const goalsQuery = {
  objectives: listOf("Metrics, each with an optional :min or :max. The default is the sweep's"),
  where: listOf('Conditions on metrics, settings and methods: accuracy>=0.97'),
  tolerance: listOf('Smaller differences are ties: accuracy:0.002'),
  constraints: z.stringbool().default(true).describe("Whether the sweep's own constraints apply"),
};

/** Stored points can be queried also when their family is no longer loaded. */
function familyFor(design: string, points: Point[], constraints: string[] = []): FamilySchema {
  const family = families.find(({ name }) => name === design);
  const isFixed = family && !family.tailor && !family.current;
  if (isFixed || points.length === 0) return familyNamed(design, families);
  const stored = familyOfPoints(design, points, constraints);
  return { ...stored, objectives: family?.objectives ?? stored.objectives };
}

function frontQueryOf(
  query: z.output<z.ZodObject<typeof goalsQuery>>,
  family: FamilySchema,
  defaults: { objectives: readonly string[]; constraints?: string[] },
): FrontQuery {
  const objectives = parseObjectives(
    query.objectives?.length ? query.objectives : defaults.objectives,
  );
  const conditions = [
    ...(query.constraints ? (defaults.constraints ?? []) : []),
    ...(query.where ?? []),
  ];
  return {
    objectives,
    where: mapOrRefuse(conditions, (text) => parseCondition(text, family, 'where')),
    tolerances: parseTolerances(query.tolerance ?? [], objectives),
  };
}

function frontOf(points: Point[], query: FrontQuery, sweep: SweepRow | undefined) {
  const front = paretoFront(points, query);
  const outdated = sweep?.warnings.filter((warning) => warning === OUTDATED_FIGURES) ?? [];
  return { ...front, objectives: query.objectives, warnings: [...outdated, ...front.warnings] };
}

const pareto = defineRoute({
  method: 'get',
  path: '/v1/pareto',
  summary: 'The Pareto front of a sweep, or of all results for a design',
  query: {
    sweep: idSchema.optional(),
    design: z.string().optional().describe("Spans sweeps, with each configuration's newest result"),
    ...goalsQuery,
    mix: z
      .stringbool()
      .default(false)
      .describe('Compare across workloads, PDKs, depths and power methods'),
    ...formatQuery,
  },
  reply: frontSchema,
  streams: ['text/csv'],
  async handle({ db, query, request, response }) {
    if ((query.sweep === undefined) === (query.design === undefined)) {
      throw InputError.at('sweep', 'give either sweep or design');
    }
    const sweep = query.sweep === undefined ? undefined : await loadSweep(db, query.sweep);
    const design = sweep?.design ?? query.design!;
    const rows = await (sweep ? listPoints(db, sweep.id) : newestPoints(db, design));
    const points = rows.map(toPoint);
    const family = familyFor(design, points, sweep?.constraints);
    const frontQuery = frontQueryOf(query, family, sweep ?? family);

    const groups = query.mix ? [] : groupsSpanned(points, frontQuery);
    if (groups.length > 1) {
      const choices = groups.slice(0, 20).map(({ where }) => `\n  where=${where.join(',')}`);
      throw new HttpError(
        422,
        `These points fall in ${groups.length} groups that do not compare. ` +
          `Give mix=true, or pick one:${choices.join('')}`,
        { groups: groups.map((group) => ({ where: group.where, points: group.points.length })) },
      );
    }
    const front = frontOf(points, frontQuery, sweep);
    return wantsCsv(request, query.format) ? sendCsv(response, front.items) : front;
  },
});

const fronts = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}/fronts',
  summary: "A front for each group of a sweep's points that compare",
  params: { id: idSchema },
  query: goalsQuery,
  reply: pageOf(groupFrontSchema),
  async handle({ db, params, query }) {
    const sweep = await loadSweep(db, params.id);
    const all = (await listPoints(db, sweep.id)).map(toPoint);
    const frontQuery = frontQueryOf(query, familyFor(sweep.design, all, sweep.constraints), sweep);
    const groups = comparableGroups(all);
    const items = groups.map(({ where, points }) => ({
      where,
      points: points.map(({ id }) => id),
      reasons: Object.fromEntries(
        points.flatMap((point) => {
          const reason = whyExcluded(point, frontQuery);
          return reason ? [[point.id, reason]] : [];
        }),
      ),
      ...frontOf(points, frontQuery, sweep),
    }));
    return { items, next: null };
  },
});

export const paretoRoutes = [pareto, fronts];
