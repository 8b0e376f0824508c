import { sql } from 'drizzle-orm';
import type { Database } from '../db/database.ts';
import { digestOf } from '../common/digest.ts';
import { points, sweeps } from '../db/schema.ts';
import { parametersSchema } from '../designs/systolic/parameters.ts';
import { workloadSchema } from '../designs/systolic/workload.ts';
import { flowSchema } from '../explore/sweep/flow.ts';
import type { Metrics } from '../explore/point/metrics.ts';
import { type Random, seededRandom } from '../common/random.ts';
import { stepsOf } from '../explore/point/step.ts';
import { sweepFileSchema } from '../explore/sweep/sweep.ts';

/** A finished sweep of `systolic` that has no points yet. Returns its id. */
export async function storeSweep(db: Database): Promise<string> {
  const name = { name: 'made-up', design: 'systolic' };
  const file = sweepFileSchema.parse(name);
  const goals = { objectives: ['error', 'area_um2', 'energy_uj'], constraints: [], warnings: [] };
  const [sweep] = await db
    .insert(sweeps)
    .values({ ...name, ...goals, file, fileDigest: digestOf(file), swept: [], status: 'succeeded' })
    .returning();
  return sweep!.id;
}

const POINTS_IN_STATEMENT = 2000;

/** Stores points with made-up figures, in rows as wide as those of real ones. */
export async function storePoints(db: Database, sweepId: string, from: number, to: number) {
  const flow = flowSchema.parse({});
  const steps = stepsOf(flow).map(({ name }) => ({ name, status: 'succeeded', cached: false }));
  const defaults = parametersSchema.parse({ accumulator: 'bf16' });
  const workload = workloadSchema.parse({});
  const json = (value: unknown) => sql`${JSON.stringify(value)}::json`;

  let next = from;
  async function storeSome(): Promise<void> {
    while (next < to) {
      const first = next;
      next = Math.min(first + POINTS_IN_STATEMENT, to);
      const random = seededRandom(first);
      const rows = Array.from({ length: next - first }, (_, at) => {
        const position = first + at;
        const multiplier = position % 2 ? 'lmul' : 'ieee';
        const parameters = { ...defaults, multiplier, batch: 1 + (position >> 1) };
        return { position, digest: digestOf(position), parameters, metrics: figures(random) };
      });
      await db.execute(sql`
        insert into ${points} (sweep_id, workload, flow, steps, methods, status, period_ns,
          position, configuration_digest, parameters, metrics)
        select ${sweepId}::uuid, ${json(workload)}, ${json(flow)}, ${json(steps)}::jsonb,
          ${json({ power: 'simulated' })}, 'succeeded', 4, *
        from json_to_recordset(${json(rows)})
          as row (position int, digest text, parameters json, metrics json)`);
    }
  }
  await Promise.all([storeSome(), storeSome()]);
}

/** Independent of one another, except that delay trades off against error and area. */
function figures(random: Random): Metrics {
  const [error, area] = [random(), random()];
  const accuracy = Math.round(9500 + 400 * random()) / 10_000;
  return {
    accuracy,
    accuracy_low: accuracy - 0.004 * random(),
    accuracy_high: accuracy + 0.004 * random(),
    float_accuracy: 0.9781,
    agreement: 0.9987,
    error: 0.1 * error,
    non_finite: 0,
    cycles: Math.round(1e6 + 1e8 * random()),
    utilisation: random(),
    io_bytes: Math.round(1e9 * random()),
    area_um2: 1e4 + 1e6 * area,
    cells: Math.round(1e4 + 1e6 * area),
    delay_ns: 3 - error - area + 8 * random(),
    power_mw: 100 * random(),
    leakage_mw: random(),
    annotated_nets: 1,
    latency_us: 1e5 * random(),
    energy_uj: 10 + 1000 * random(),
  };
}
