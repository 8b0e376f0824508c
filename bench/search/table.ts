import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { families } from '../../designs/registry.ts';
import { Combinations } from '../../explore/sweep/combinations.ts';
import type { Costs } from '../../explore/pareto/costs.ts';
import type { Genome } from '../../explore/search/problem.ts';
import { familyNamed } from '../../explore/sweep/space.ts';
import { parseSweepText } from '../../explore/sweep/sweep.ts';
import type { Landscape } from '../../testing/search.ts';

export const tableFile = new URL('table.csv', import.meta.url);
export const tableSweep = parseSweepText(readFileSync(new URL('table.yaml', import.meta.url)));

/** The sweep's space, in which to evaluate a point is to look it up; and the costs of all points. */
export function readTable(): { landscape: Landscape; rows: Costs[] } {
  const space = new Combinations(tableSweep, familyNamed(tableSweep.design, families));
  const dimensions = space.swept.map(({ values }) => values);
  const nameOf = (settings: Record<string, unknown>) =>
    space.swept.map(({ key }) => settings[key]).join();
  const costs = new Map(
    parse<Record<string, string>>(readFileSync(tableFile), { columns: true }).map((row) => [
      nameOf(row),
      tableSweep.objectives!.map((metric) => Number(row[metric])),
    ]),
  );

  const names = new Map(
    [...space.genomes()].map((genome) => [genome.join(), nameOf(space.at(genome)!.parameters)]),
  );
  const missing = [...names.values()].find((name) => !costs.has(name));
  if (missing) throw new Error(`table.csv lacks ${missing}: run tabulate.ts`);

  const identify = (genome: Genome) => names.get(genome.join())!;
  const measure = (genome: Genome) => ({ costs: costs.get(identify(genome))!, margins: [] });
  return { landscape: { dimensions, identify, measure }, rows: [...costs.values()] };
}
