import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  customType,
  doublePrecision,
  index,
  integer,
  json,
  jsonb,
  pgTable,
  primaryKey,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { Condition } from '../explore/sweep/conditions.ts';
import type { Failure } from '../explore/point/failure.ts';
import type { Depth, Flow, StepName } from '../explore/sweep/flow.ts';
import type { JsonObject } from '../common/json.ts';
import type { Methods, MetricName, Metrics } from '../explore/point/metrics.ts';
import type { AttemptStatus, Point, PointStatus } from '../explore/point/point.ts';
import type { PointCheck, Tolerances } from '../explore/regression/regression.ts';
import type { Summary, Verdict } from '../explore/regression/verdict.ts';
import type { Pins, Search } from '../explore/search/settings.ts';
import type { Trial } from '../explore/search/steering.ts';
import type { StepOutput } from '../explore/point/step.ts';
import type { StepLimits } from '../explore/sweep/limits.ts';
import type { SweepFile, SweepStatus } from '../explore/sweep/sweep.ts';
import type { UploadKind } from '../explore/sweep/upload.ts';
import type { WarningKind } from '../explore/sweep/warning.ts';

// Columns that are shown to people are `json`, which keeps the order of keys; `jsonb` sorts them.

const bytes = customType<{ data: Buffer }>({ dataType: () => 'bytea' });
const moment = (name: string) => timestamp(name, { withTimezone: true });
const serial = (name: string) => bigint(name, { mode: 'number' }).generatedAlwaysAsIdentity();

export const sweeps = pgTable(
  'sweeps',
  {
    id: uuid().primaryKey().defaultRandom(),
    ordinal: serial('ordinal').unique(),
    name: text().notNull(),
    design: text().notNull(),
    file: json().$type<SweepFile>().notNull(),
    fileDigest: text('file_digest').notNull(),
    idempotencyKey: text('idempotency_key').unique(),
    swept: json().$type<string[]>().notNull(),
    objectives: json().$type<string[]>().notNull(),
    constraints: json().$type<string[]>().notNull(),
    /** The constraints, parsed: a worker may not have the family that gives them meaning. */
    conditions: json().$type<Condition[]>().notNull().default([]),
    search: json().$type<Search>(),
    /** The file's, apart from it so that a step need not read the whole. */
    limits: json().$type<StepLimits>(),
    /** The depth that the front is taken to, once it is known. */
    promote: text().$type<Depth>(),
    /** Whether points are still to come, from its search or its promotion. */
    grows: boolean().notNull().default(false),
    warnings: json().$type<string[]>().notNull(),
    /**
     * By the warning's stored text; one that is not here is a note. It is a column of its own so
     * that processes of the previous release can go on while a cluster is upgraded.
     */
    warningKinds: json('warning_kinds').$type<Record<string, WarningKind>>().notNull().default({}),
    status: text().$type<SweepStatus>().notNull().default('running'),
    /** Counts how often it was set running. Work on behalf of an earlier run is ignored. */
    run: integer().notNull().default(1),
    /** Computes every step anew, and stores the results under its own id as their scope. */
    recomputes: boolean().notNull().default(false),
    createdAt: moment('created_at').notNull().defaultNow(),
    finishedAt: moment('finished_at'),
  },
  (table) => [
    index('sweeps_running')
      .on(table.fileDigest)
      .where(sql`${table.status} = 'running'`),
  ],
);

const stepsWhere = (name: string, filter: string) =>
  integer(name)
    .notNull()
    .generatedAlwaysAs(
      sql.raw(`jsonb_array_length(jsonb_path_query_array(steps, '$[*] ? (${filter})'))`),
    );

/** Parsing `metrics` takes microseconds a point, so the usual goals of a front are parsed once. */
const metric = (name: MetricName) =>
  doublePrecision(name).generatedAlwaysAs(sql.raw(`(metrics ->> '${name}')::float8`));

export const points = pgTable(
  'points',
  {
    id: uuid().primaryKey().defaultRandom(),
    sweepId: uuid('sweep_id')
      .notNull()
      .references(() => sweeps.id, { onDelete: 'cascade' }),
    position: integer().notNull(),
    /** Equal for equal configurations, across sweeps. */
    configurationDigest: text('configuration_digest').notNull(),
    parameters: json().$type<JsonObject>().notNull(),
    workload: json().$type<JsonObject>().notNull(),
    flow: json().$type<Flow>().notNull(),
    /** For a point that a search proposed: the index of its value on each swept axis. */
    genome: json().$type<number[]>(),
    /** Set by a rerun, in place of the sweep file's limits and the steps' own. */
    limits: json().$type<StepLimits>(),
    /** How often each step was retried after an infrastructure failure, since the last rerun. */
    retries: json().$type<Partial<Record<StepName, number>>>().notNull().default({}),
    /** How often the point started over because its generator changed under it. */
    restarts: integer().notNull().default(0),

    // The summary of the point's current attempts, rewritten whenever one of them changes.
    status: text().$type<PointStatus>().notNull().default('pending'),
    periodNs: doublePrecision('period_ns'),
    metrics: json().$type<Metrics>().notNull().default({}),
    methods: json().$type<Methods>().notNull().default({}),
    flags: json().$type<string[]>().notNull().default([]),
    failure: json().$type<Point['failure']>(),
    steps: jsonb().$type<Point['steps']>().notNull(),
    stepsTotal: stepsWhere('steps_total', 'exists(@.name)'),
    stepsFinished: stepsWhere('steps_finished', '@.status != "pending" && @.status != "running"'),
    stepsCached: stepsWhere('steps_cached', '@.cached == true'),
    updatedAt: moment('updated_at').notNull().defaultNow(),

    /** Equal for points that differ only in parameters and figures: see explore/pareto/cohorts.ts. */
    cohort: bigint({ mode: 'number' }).generatedAlwaysAs(
      sql`hashtextextended(status || flags::text || workload::text || flow::text || methods::text, 0)`,
    ),
    accuracy: metric('accuracy'),
    error: metric('error'),
    cycles: metric('cycles'),
    area_um2: metric('area_um2'),
    cells: metric('cells'),
    delay_ns: metric('delay_ns'),
    slack_ns: metric('slack_ns'),
    power_mw: metric('power_mw'),
    latency_us: metric('latency_us'),
    energy_uj: metric('energy_uj'),
    die_area_um2: metric('die_area_um2'),
    compliance: metric('compliance'),
  },
  (table) => [
    uniqueIndex('points_in_sweep').on(table.sweepId, table.position),
    // All that a usual Pareto query reads, in a sixth of the bytes of the rows.
    index('points_for_fronts').on(
      table.sweepId,
      table.cohort,
      table.position,
      table.id,
      table.configurationDigest,
      table.status,
      table.updatedAt,
      table.periodNs,
      table.accuracy,
      table.error,
      table.cycles,
      table.area_um2,
      table.cells,
      table.delay_ns,
      table.slack_ns,
      table.power_mw,
      table.latency_us,
      table.energy_uj,
      table.die_area_um2,
      table.compliance,
    ),
  ],
);

/** What a search that learns as it goes needs, to carry on in any worker. */
export const searches = pgTable('searches', {
  sweepId: uuid('sweep_id')
    .primaryKey()
    .references(() => sweeps.id, { onDelete: 'cascade' }),
  pins: json().$type<Pins>().notNull(),
  /** What earlier sweeps had measured in its space. Null until a worker has looked. */
  priors: json().$type<Trial[]>(),
});

/** The step cache. */
export const results = pgTable(
  'results',
  {
    id: serial('id').primaryKey(),
    key: text().notNull(),
    /** Empty for the cache that all sweeps share, else the id of a sweep that recomputes. */
    scope: text().notNull(),
    output: json().$type<StepOutput>().notNull(),
    logId: bigint('log_id', { mode: 'number' }).notNull(),
    createdAt: moment('created_at').notNull().defaultNow(),
  },
  (table) => [uniqueIndex('results_by_key').on(table.key, table.scope)],
);

export const attempts = pgTable(
  'attempts',
  {
    id: serial('id').primaryKey(),
    pointId: uuid('point_id')
      .notNull()
      .references(() => points.id, { onDelete: 'cascade' }),
    step: text().$type<StepName>().notNull(),
    /** False once a retry or rerun has taken its place. It stays readable. */
    current: boolean().notNull().default(true),
    status: text().$type<AttemptStatus>().notNull(),
    cached: boolean().notNull().default(false),
    key: text(),
    resultId: bigint('result_id', { mode: 'number' }).references(() => results.id),
    failure: json().$type<Failure>(),
    worker: text(),
    startedAt: moment('started_at').notNull().defaultNow(),
    finishedAt: moment('finished_at'),
  },
  (table) => [
    index('attempts_of_point').on(table.pointId),
    index('attempts_of_result').on(table.resultId),
    uniqueIndex('attempts_current')
      .on(table.pointId, table.step)
      .where(sql`${table.current}`),
  ],
);

/** A log has the id of the attempt that wrote it, and outlives it for as long as its result does. */
export const logChunks = pgTable(
  'log_chunks',
  {
    logId: bigint('log_id', { mode: 'number' }).notNull(),
    position: integer().notNull(),
    text: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.logId, table.position] })],
);

export const artifacts = pgTable('artifacts', {
  /** SHA-256 of the uncompressed content. */
  digest: text().primaryKey(),
  size: bigint({ mode: 'number' }).notNull(),
  gzipped: bytes().notNull(),
  /** When it was last put, which keeps it from being collected under a running step. */
  storedAt: moment('stored_at').notNull().defaultNow(),
});

/** Names for users' files. Points hold the digest itself, in `workload.digests`. */
export const uploads = pgTable(
  'uploads',
  {
    kind: text().$type<UploadKind>().notNull(),
    name: text().notNull(),
    ordinal: serial('ordinal'),
    digest: text()
      .notNull()
      .references(() => artifacts.digest),
    facts: json().$type<object>().notNull(),
    notes: json().$type<string[]>().notNull(),
    uploadedAt: moment('uploaded_at').notNull(),
  },
  (table) => [primaryKey({ columns: [table.kind, table.name] })],
);

export const schedules = pgTable('schedules', {
  id: uuid().primaryKey().defaultRandom(),
  name: text().notNull().unique(),
  file: json().$type<SweepFile>().notNull(),
  /** The paths whose content `file` names as it was at `updatedAt`, or else at `createdAt`. */
  frozen: json().$type<string[]>().notNull().default([]),
  updatedAt: moment('updated_at'),
  cron: text().notNull(),
  /** False for a schedule of release 0.1.0, which keeps Temporal's own reading of `cron`. */
  asCrontab: boolean('as_crontab').notNull().default(false),
  timeZone: text('time_zone').notNull(),
  tolerances: json().$type<Tolerances>().notNull(),
  timeoutS: integer('timeout_s').notNull(),
  paused: boolean().notNull(),
  /** The sweep that the baseline was copied from, which may have been deleted since. */
  baselineSweepId: uuid('baseline_sweep_id'),
  baselineAcceptedAt: moment('baseline_accepted_at'),
  createdAt: moment('created_at').notNull().defaultNow(),
});

/** A copy, so that rerunning or deleting the sweep it came from cannot move a baseline. */
export const baselinePoints = pgTable(
  'baseline_points',
  {
    scheduleId: uuid('schedule_id')
      .notNull()
      .references(() => schedules.id, { onDelete: 'cascade' }),
    position: integer().notNull(),
    point: json().$type<Point>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.scheduleId, table.position] })],
);

/** One run of a schedule. Its verdict outlasts both the schedule and the sweep. */
export const regressions = pgTable(
  'regressions',
  {
    id: uuid().primaryKey().defaultRandom(),
    ordinal: serial('ordinal').unique(),
    scheduleId: uuid('schedule_id').references(() => schedules.id, { onDelete: 'set null' }),
    scheduleName: text('schedule_name').notNull(),
    workflowId: text('workflow_id').notNull().unique(),
    sweepId: uuid('sweep_id').references(() => sweeps.id, { onDelete: 'set null' }),
    baselineSweepId: uuid('baseline_sweep_id'),
    verdict: text().$type<Verdict>().notNull().default('running'),
    /** What went wrong with the run as a whole. */
    problem: text(),
    summary: json().$type<Summary>(),
    checks: json().$type<PointCheck[]>().notNull().default([]),
    /** When the webhook is next due to be told. Null before the verdict, and once that is settled. */
    notifyAt: moment('notify_at'),
    notifyTries: integer('notify_tries').notNull().default(0),
    notification: text(),
    createdAt: moment('created_at').notNull().defaultNow(),
    finishedAt: moment('finished_at'),
  },
  (table) => [index('regressions_of_sweep').on(table.sweepId)],
);

export const tokens = pgTable('tokens', {
  name: text().primaryKey(),
  /** SHA-256. A token is 256 random bits, so a slow hash would add nothing. */
  hash: text().notNull().unique(),
  access: text().$type<'read' | 'write'>().notNull(),
  createdAt: moment('created_at').notNull().defaultNow(),
});

export type UploadRow = typeof uploads.$inferSelect;
export type ScheduleRow = typeof schedules.$inferSelect;
export type RegressionRow = typeof regressions.$inferSelect;
export type TokenRow = typeof tokens.$inferSelect;
export type SweepRow = typeof sweeps.$inferSelect;
export type SearchRow = typeof searches.$inferSelect;
export type PointRow = typeof points.$inferSelect;
export type AttemptRow = typeof attempts.$inferSelect;
export type ResultRow = typeof results.$inferSelect;
