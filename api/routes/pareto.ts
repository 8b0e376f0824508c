import { z } from 'zod';
import {
  inSnapshot,
  positionsOf,
  readCohorts,
  type Scope,
  settingNamesOf,
} from '../../db/sweeps/cohorts.ts';
import type { Database } from '../../db/database.ts';
import { byId, byPositionIn } from '../../db/sweeps/point-keys.ts';
import type { SweepRow } from '../../db/schema.ts';
import { families } from '../../designs/registry.ts';
import { type Field, fieldOf, screen, type ScreenedCohort } from '../../explore/pareto/cohorts.ts';
import { parseCondition } from '../../explore/sweep/conditions.ts';
import { type FamilySchema, findFamily } from '../../explore/sweep/family.ts';
import { comparableGroups, type FrontQuery } from '../../explore/pareto/front.ts';
import { parseObjectives, parseReference, parseTolerances } from '../../explore/sweep/goals.ts';
import { InputError, mapOrRefuse } from '../../common/input-error.ts';
import { familyNamed } from '../../explore/sweep/space.ts';
import { familyOfPoints } from '../../explore/sweep/stored-family.ts';
import { warningsOfKind } from '../../db/sweeps/warnings.ts';
import { labelSchema } from '../../explore/sweep/sweep.ts';
import { formatQuery, sendCsv, wantsCsv } from '../http/csv.ts';
import {
  type FrontResource,
  frontSchema,
  type GroupFront,
  groupFrontSchema,
} from '../schemas/fronts.ts';
import { answerFronts, type FrontRequest } from '../fronts.ts';
import { HttpError } from '../http/problem.ts';
import { idSchema, loadSweep } from '../resources.ts';
import { defineRoute } from '../http/route.ts';
import { pageOf } from '../schemas/resources.ts';

const MOST_CONDITIONS = 100;
const MOST_GROUPS_NAMED = 20;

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
  reference: listOf("The hypervolume's reference point, or a part of it: area_um2:5000"),
};
type GoalsQuery = z.output<z.ZodObject<typeof goalsQuery>>;

/** Stored points can be queried also when their family is no longer loaded. */
async function familyFor(
  db: Database,
  design: string,
  scope: Scope,
  constraints: string[] = [],
): Promise<FamilySchema> {
  const family = families.find(({ name }) => name === design);
  if (family && !family.tailor && !family.current) return family;
  const names = await settingNamesOf(db, scope);
  if (!names && 'design' in scope) return familyNamed(design, families);
  const stored = familyOfPoints(
    design,
    names ?? { parameters: [], workload: [] },
    constraints,
    family,
  );
  return { ...stored, objectives: family?.objectives ?? stored.objectives };
}

/**
 * What is asked of a sweep, or of the design of that name, and the points that it is asked of.
 * Their keys are their ids if the answer `namesEveryPoint`.
 */
async function inquire(
  db: Database,
  subject: SweepRow | string,
  query: GoalsQuery,
  namesEveryPoint: boolean,
) {
  const sweep = typeof subject === 'string' ? undefined : subject;
  const design = typeof subject === 'string' ? subject : subject.design;
  const scope = sweep ? { sweepId: sweep.id } : { design };
  const conditions = [
    ...(query.constraints ? (sweep?.constraints ?? []) : []),
    ...(query.where ?? []),
  ];
  if (conditions.length > MOST_CONDITIONS) {
    throw InputError.at('where', `must have at most ${MOST_CONDITIONS} conditions`);
  }
  // Only conditions need the names of settings, which may take a pass over the points to find.
  const family =
    (conditions.length === 0 && findFamily(design, families)) ||
    (await familyFor(db, design, scope, sweep?.constraints));

  const objectives = parseObjectives(
    query.objectives?.length ? query.objectives : (sweep ?? family).objectives,
  );
  const goals: FrontQuery = {
    objectives,
    where: mapOrRefuse(conditions, (text) => parseCondition(text, family, 'where')),
    tolerances: parseTolerances(query.tolerance ?? [], objectives),
  };
  const request: FrontRequest = {
    ...goals,
    keys: sweep && !namesEveryPoint ? byPositionIn(sweep.id) : byId,
    reference: parseReference(query.reference ?? [], objectives),
    warnings: sweep ? warningsOfKind(sweep, 'outdated_figures') : [],
  };
  const cohorts = (await readCohorts(db, scope, goals, request.keys)).map((cohort) =>
    screen(cohort, goals),
  );
  return { request, cohorts };
}

function requireOneGroup(cohorts: ScreenedCohort[]): void {
  const groups = comparableGroups(cohorts.filter(({ candidates }) => candidates.length > 0));
  if (groups.length <= 1) return;
  const named = groups.slice(0, MOST_GROUPS_NAMED);
  const choices = named.map(({ where }) => `\n  where=${where.join(',')}`);
  throw new HttpError(
    422,
    `These points fall in ${groups.length} groups that do not compare. ` +
      `Give mix=true, or pick one:${choices.join('')}`,
    {
      groups: groups.map(({ where, points }) => ({
        where,
        points: points.reduce((sum, { candidates }) => sum + candidates.length, 0),
      })),
    },
  );
}

function reasonsOf(cohorts: ScreenedCohort[]) {
  const reasons: GroupFront['reasons'] = {};
  for (const { size, keyOf, whyExcluded } of cohorts) {
    for (let member = 0; member < size; member++) {
      const reason = whyExcluded(member);
      if (reason) reasons[keyOf(member)] = reason;
    }
  }
  return reasons;
}

const pareto = defineRoute({
  method: 'get',
  path: '/v1/pareto',
  summary: 'The Pareto front of a sweep, or of all results for a design',
  query: {
    sweep: idSchema.optional(),
    design: labelSchema
      .optional()
      .describe("Spans sweeps, with each configuration's newest result"),
    ...goalsQuery,
    mix: z
      .stringbool()
      .default(false)
      .describe('Compare across workloads, PDKs, depths and power methods'),
    ranks: z
      .string()
      .regex(/^(all|[1-9]\d*)$/i, 'must be a whole number from 1, or all')
      .transform((text) => Number(text) || Infinity)
      .optional()
      .describe('How many dominance ranks `items` holds: a number, or all. The default is 1'),
    standings: z.stringbool().default(false).describe("Add each point's rank or reason, by id"),
    ...formatQuery,
  },
  reply: frontSchema,
  streams: ['text/csv'],
  async handle({ db, query, request, response }) {
    if ((query.sweep === undefined) === (query.design === undefined)) {
      throw InputError.at('sweep', 'give either sweep or design');
    }
    const front = await inSnapshot(db, async (tx) => {
      const subject =
        query.design === undefined
          ? await loadSweep(tx, query.sweep!)
          : (findFamily(query.design, families)?.name ?? query.design);
      const { request: asked, cohorts } = await inquire(tx, subject, query, query.standings);
      if (!query.mix) requireOneGroup(cohorts);
      const field = fieldOf(cohorts, asked, query.standings ? Infinity : (query.ranks ?? 1));
      const [answer] = await answerFronts(tx, [field], asked, query.ranks);
      return { ...answer!, ...(query.standings && { standings: standingsOf(field) }) };
    });
    if (!wantsCsv(request, query.format)) return front;
    const rows = front.items.map((item) => ({ ...item, knee: item.id === front.knee }));
    return sendCsv(response, rows, ['rank', 'knee']);
  },
});

function standingsOf({ cohorts, ranked }: Field): FrontResource['standings'] {
  const standings: FrontResource['standings'] = reasonsOf(cohorts);
  for (const { key, rank } of ranked) standings[key] = rank;
  return standings;
}

const fronts = defineRoute({
  method: 'get',
  path: '/v1/sweeps/{id}/fronts',
  summary: "A front for each group of a sweep's points that compare",
  params: { id: idSchema },
  query: goalsQuery,
  reply: pageOf(groupFrontSchema),
  handle: ({ db, params, query }) =>
    inSnapshot(db, async (tx) => {
      const { request, cohorts } = await inquire(tx, await loadSweep(tx, params.id), query, true);
      const groups = comparableGroups(cohorts);
      const fields = groups.map(({ points }) => fieldOf(points, request, 1));
      const answers = await answerFronts(tx, fields, request);
      const order = await positionsOf(tx, params.id);
      const items = groups.map(({ where, points }, index) => ({
        where,
        points: points
          .flatMap(({ size, keyOf }) => Array.from({ length: size }, (_, member) => keyOf(member)))
          .sort((a, b) => order.get(a)! - order.get(b)!),
        reasons: reasonsOf(points),
        ...answers[index]!,
      }));
      return { items, next: null };
    }),
});

export const paretoRoutes = [pareto, fronts];
