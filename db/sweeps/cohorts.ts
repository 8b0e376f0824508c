import { eq, getTableColumns, inArray, type SQL, sql, type SQLWrapper } from 'drizzle-orm';
import type { Cohort, Figure } from '../../explore/pareto/cohorts.ts';
import { type FrontQuery, metricsOf } from '../../explore/pareto/front.ts';
import type { SettingNames } from '../../explore/sweep/stored-family.ts';
import type { Database } from '../database.ts';
import type { PointKeys } from './point-keys.ts';
import { type PointRow, points, sweeps } from '../schema.ts';

/** The points that a front is taken over. */
export type Scope = { sweepId: string } | { design: string };

/** Lets `read` see one moment throughout, so that the figures it shows are those that it ranked. */
export function inSnapshot<Result>(db: Database, read: (tx: Database) => Promise<Result>) {
  return db.transaction(
    async (tx) => {
      // By default a sort of more than 20,000 points goes to disk, and a long scan is compiled first.
      await tx.execute(
        sql`select set_config('work_mem', '64MB', true), set_config('jit', 'off', true)`,
      );
      return read(tx);
    },
    { isolationLevel: 'repeatable read', accessMode: 'read only' },
  );
}

/** The points of a scope as a query sees them. Cohorts are in the order of their first points. */
export async function readCohorts(
  tx: Database,
  scope: Scope,
  query: FrontQuery,
  keys: PointKeys,
): Promise<Cohort[]> {
  const weighsPower = query.objectives.some(({ metric }) => metric === 'power_mw');
  const figures: Figure[] = [...metricsOf(query), ...(weighsPower ? ['period_ns' as const] : [])];
  const parameters = query.where.flatMap(({ path }) => /^parameters\.(.*)/.exec(path)?.[1] ?? []);
  const statement = packing(scope, keys, figures, [...new Set(parameters)]);
  // Sorted here, since Postgres would copy each row's megabytes to do it.
  const rows = [...(await tx.execute<PackedCohort>(statement))].sort(
    (a, b) => a.first - b.first || Number(a.cohort) - Number(b.cohort),
  );

  const { id, position, status, flags, workload, flow, methods } = points;
  const samples = await tx
    .select({ id, position, status, flags, parameters: points.parameters, workload, flow, methods })
    .from(points)
    .where(keys.among(rows.map(({ members }) => keys.at(members, 0))));
  const traitsByKey = new Map(
    samples.map(({ id, position, ...traits }) => [keys.of({ id, position }), traits]),
  );

  return rows.map(({ members, late_slacks, ...packed }) => {
    const size = members.length / keys.bytes;
    const columns = new Map(figures.map((figure) => [figure, unpack(packed[figure]!)]));
    if (late_slacks?.length === 8 * size) columns.set('slack_ns', unpack(late_slacks));
    return {
      ...traitsByKey.get(keys.at(members, 0))!,
      size,
      keyOf: (member) => keys.at(members, member),
      columnOf: (figure) => columns.get(figure) ?? new Float64Array(size).fill(NaN),
    };
  });
}

type PackedCohort = Partial<Record<Figure, Buffer>> & {
  cohort: string;
  /** The least position. */
  first: number;
  members: Buffer;
  /** Of a cohort that misses its clock, to tell the nearest misses. */
  late_slacks: Buffer | null;
};

/** A row for each cohort, with its keys and figures as bytes: a row a point costs the driver more. */
function packing(scope: Scope, pointKeys: PointKeys, figures: Figure[], parameters: string[]): SQL {
  const listed = (parts: SQLWrapper[]) => sql.join(parts, sql`, `);
  const packed = (name: string) =>
    sql`string_agg(float8send(coalesce(${sql.identifier(name)}, 'NaN')), '')`;
  const keys = parameters.map((_, at) => sql.identifier(`key_${at}`));
  const chosen = listed([
    sql`id, position, cohort, slack_ns as slack`,
    ...parameters.map((name, at) => sql`(parameters -> ${name}::text)::text as ${keys[at]}`),
    ...figures.map((figure) => sql`${valueOf(figure)} as ${sql.identifier(figure)}`),
  ]);
  return sql`
    select cohort, min(position) as first, string_agg(${pointKeys.packed}, '') as members,
      ${packed('slack')} filter (where slack < 0) as late_slacks,
      ${listed(figures.map((figure) => sql`${packed(figure)} as ${sql.identifier(figure)}`))}
    from (${selectFrom(scope, chosen)}) as chosen
    group by ${listed([sql`cohort`, ...keys])}`;
}

function valueOf(figure: Figure): SQL {
  const column = Object.values(getTableColumns(points)).find(({ name }) => name === figure);
  return column ? sql`${column}` : sql`(metrics ->> ${figure}::text)::float8`;
}

/**
 * A design has each configuration once, by its newest result. A success or a failure is a result.
 * A pruned point stopped for its own sweep's reasons, and stands in only where there is none.
 */
function selectFrom(scope: Scope, columns: SQL): SQL {
  if ('sweepId' in scope) return sql`select ${columns} from ${points} where ${isIn(scope)}`;
  return sql`
    select distinct on (configuration_digest collate "C") ${columns}
    from ${points} where ${isIn(scope)}
    order by configuration_digest collate "C",
      case when status in ('succeeded', 'failed') then 0 when status = 'pruned' then 1 else 2 end,
      updated_at desc, id`;
}

function isIn(scope: Scope): SQL {
  if ('sweepId' in scope) return eq(points.sweepId, scope.sweepId);
  return inArray(points.sweepId, sql`(select id from ${sweeps} where design = ${scope.design})`);
}

function unpack(bytes: Buffer): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(bytes.length / 8);
  for (let at = 0; at < values.length; at++) values[at] = view.getFloat64(8 * at);
  return values;
}

export async function pointsWithKeys(
  tx: Database,
  keys: PointKeys,
  wanted: string[],
): Promise<Map<string, PointRow>> {
  const rows = await tx.select().from(points).where(keys.among(wanted));
  return new Map(rows.map((row) => [keys.of(row), row]));
}

export async function positionsOf(tx: Database, sweepId: string): Promise<Map<string, number>> {
  const { id, position } = points;
  const rows = await tx.select({ id, position }).from(points).where(isIn({ sweepId }));
  return new Map(rows.map((row) => [row.id, row.position]));
}

/** The settings that the points of a scope have, or nothing if it has no points. */
export async function settingNamesOf(
  tx: Database,
  scope: Scope,
): Promise<SettingNames | undefined> {
  const namesIn = (section: SQL) =>
    sql`array(select distinct json_object_keys(${section}) from ${points} where ${isIn(scope)})`;
  const [names] = await tx.execute<SettingNames>(sql`
    select ${namesIn(sql`parameters`)} as parameters, ${namesIn(sql`workload`)} as workload
    where exists (select from ${points} where ${isIn(scope)})`);
  return names;
}
