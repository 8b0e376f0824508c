import { type Costs, covers, dominates, lexicographic, requireFinite } from './costs.ts';
import { ranksByTree } from './rank-tree.ts';
import { Staircase } from './staircase.ts';

/**
 * The indices of the rows that no other row dominates, in ascending order. Ties are all kept, and
 * a difference smaller than an objective's tolerance is a tie.
 */
export function nonDominated(rows: readonly Costs[], tolerances: readonly number[] = []): number[] {
  requireFinite(rows, rows[0]?.length ?? 0);
  return nonDominatedOf(rows.length, (index) => rows[index]!, tolerances);
}

/**
 * The same for finite rows that are made on demand. `rowAt` may fill one array over and over, and
 * then the many rows that are plainly dominated cost no memory.
 */
export function nonDominatedOf(
  count: number,
  rowAt: (index: number) => Costs,
  tolerances: readonly number[],
): number[] {
  const strong = strongRows(count, rowAt);
  const hopeful: number[] = [];
  const rows: Costs[] = [];
  for (let index = 0; index < count; index++) {
    const row = rowAt(index);
    if (isOutdone(row, strong, tolerances)) continue;
    hopeful.push(index);
    rows.push(row.slice());
  }
  const ranks = ranksTo(1, rows, tolerances);
  return hopeful.filter((_, at) => ranks[at] === 1);
}

/** Such a row can be left out: the one that covers it dominates whatever it would have. */
function isOutdone(row: Costs, others: Costs[], tolerances: readonly number[]): boolean {
  for (const other of others) {
    if (covers(other, row) && dominates(other, row, tolerances)) return true;
  }
  return false;
}

/** Each row's rank: 1 on the front, 2 on the front of what is then left, and so on. */
export function dominanceRanks(
  rows: readonly Costs[],
  tolerances: readonly number[] = [],
): number[] {
  requireFinite(rows, rows[0]?.length ?? 0);
  return ranksTo(Infinity, rows, tolerances);
}

const SAMPLE_SIZE = 512;
const MOST_STRONG_ROWS = 12;

/** A few rows that between them dominate most others, so that those need not be sorted. */
function strongRows(count: number, rowAt: (index: number) => Costs): Costs[] {
  if (count < 8 * SAMPLE_SIZE) return [];
  const sample: Costs[] = Array.from({ length: SAMPLE_SIZE }, (_, at) =>
    rowAt(Math.floor((at * count) / SAMPLE_SIZE)).slice(),
  );
  // Each with the rows that it dominates, of which a chosen one leaves the others only the rest.
  let choices = nonDominated(sample).map((index) => {
    const row = sample[index]!;
    return { row, wins: sample.filter((other) => dominates(row, other)) };
  });
  const strong: Costs[] = [];
  while (strong.length < MOST_STRONG_ROWS) {
    const best = choices.reduce((a, b) => (b.wins.length > a.wins.length ? b : a));
    if (best.wins.length === 0) break;
    strong.push(best.row);
    const taken = new Set(best.wins);
    choices = choices.map(({ row, wins }) => ({
      row,
      wins: wins.filter((won) => !taken.has(won)),
    }));
  }
  return strong;
}

/** Ranks, with `deepest` + 1 for all that are deeper. */
function ranksTo(deepest: number, rows: readonly Costs[], tolerances: readonly number[]): number[] {
  if (rows.length === 0) return [];
  const isExact = tolerances.every((tolerance) => tolerance === 0);
  const keys = isExact ? rows : rows.map((row) => sortKey(row, tolerances));
  const order = rows.map((_, index) => index).sort((a, b) => lexicographic(keys[a]!, keys[b]!));
  return isExact && rows[0]!.length <= 3
    ? ranksBySweep(rows, order, deepest)
    : ranksByTree(rows, order, tolerances, deepest);
}

/** A row's dominators lead it in an exact objective, or else in the sum counted in tolerances. */
function sortKey(row: Costs, tolerances: readonly number[]): Costs {
  const least = Math.min(...tolerances.filter((tolerance) => tolerance > 0));
  const sum = row.reduce(
    (total, cost, at) => (tolerances[at] ? total + cost * (least / tolerances[at]) : total),
    0,
  );
  return [...row.filter((_, at) => !tolerances[at]), sum, ...row];
}

/**
 * For up to three objectives. In lexicographic order the first is settled, and a front dominates a
 * row if its staircase in the other two covers it. Then so do all fronts before it, which allows a
 * binary search.
 */
function ranksBySweep(rows: readonly Costs[], order: readonly number[], deepest: number): number[] {
  const ranks = rows.map(() => 0);
  const fronts: Staircase[] = [];
  let previous: number | undefined;
  for (const index of order) {
    const row = rows[index]!;
    if (previous !== undefined && lexicographic(rows[previous]!, row) === 0) {
      ranks[index] = ranks[previous]!;
      continue;
    }
    previous = index;
    const x = row.length > 1 ? row[1]! : 0;
    const y = row.length > 2 ? row[2]! : 0;
    let low = 0;
    for (let high = fronts.length; low < high;) {
      const middle = (low + high) >> 1;
      if (fronts[middle]!.covers(x, y)) low = middle + 1;
      else high = middle;
    }
    if (low < deepest) (fronts[low] ??= new Staircase()).add(x, y);
    ranks[index] = low + 1;
  }
  return ranks;
}
