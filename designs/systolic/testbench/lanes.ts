/**
 * Deals jobs out to lanes. The 32 lanes of a word mostly take 32 blocks of rows against one block of
 * columns, so that many words share their inputs or their weights, which are then packed only once.
 */
import type { Job } from './job.ts';
import { wordLanes } from './stimulus.ts';

/** Equally long blocks along one side of a layer's output. */
export interface Run {
  first: number;
  length: number;
  blocks: number;
}

/** Blocks that have one shape, and so one program. */
export interface Region {
  rows: Run;
  columns: Run;
}

/** A job, and where in the layer's output its block starts. */
export interface Placement {
  job: Job;
  row: number;
  column: number;
}

type Work = Region & { job: Job };

export function jobsIn({ rows, columns }: Region): number {
  return rows.blocks * columns.blocks;
}

/** What each lane does, pass by pass, in the fewest passes. The first region has the longest jobs. */
export function* dealJobs(regions: Work[], lanes: number): Generator<(Placement | undefined)[]> {
  let pass: (Placement | undefined)[] = [];
  for (const placement of inOrder(regions, lanes)) {
    if (pass.push(placement) < lanes) continue;
    yield pass;
    pass = [];
  }
  if (pass.some(Boolean)) yield pass;
}

function* inOrder(regions: Work[], lanes: number): Generator<Placement | undefined> {
  const [main, ...others] = regions as [Work, ...Work[]];
  const passes = Math.ceil(regions.reduce((sum, it) => sum + jobsIn(it), 0) / lanes);
  // Gaps that keep the last rows in step with the words are free if they add no pass.
  const rest = main.rows.blocks % wordLanes;
  const gap = rest > 0 ? 2 ** Math.ceil(Math.log2(rest)) - rest : 0;
  const gapsAreFree = (main.rows.blocks + gap) * main.columns.blocks <= passes * lanes;
  const shorter = (function* () {
    for (const region of others) yield* blocksOf(region, 0);
  })();
  for (const placement of blocksOf(main, gapsAreFree ? gap : 0)) {
    yield placement ?? shorter.next().value ?? undefined;
  }
  yield* shorter;
}

function* blocksOf({ job, rows, columns }: Work, gap: number): Generator<Placement | undefined> {
  const padded = rows.blocks + gap;
  for (let group = 0; group < rows.blocks; group += wordLanes) {
    for (let across = 0; across < columns.blocks; across++) {
      const column = columns.first + across * columns.length;
      for (let down = group; down < Math.min(group + wordLanes, padded); down++) {
        yield down < rows.blocks
          ? { job, row: rows.first + down * rows.length, column }
          : undefined;
      }
    }
  }
}
