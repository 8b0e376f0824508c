import { type Costs, covers, requireFinite } from './costs.ts';
import { Staircase } from './staircase.ts';

/**
 * The exact volume that the rows dominate, up to `reference`. A row that is not better than the
 * reference in every objective adds nothing. It takes n log n for up to three objectives, and at
 * worst a factor of n more for each further one.
 */
export function hypervolume(rows: readonly Costs[], reference: Costs): number {
  return hypervolumeWithin(Infinity, rows, reference)!;
}

/** The same, or nothing if four objectives or more would take over `comparisons` of rows. */
export function hypervolumeWithin(
  comparisons: number,
  rows: readonly Costs[],
  reference: Costs,
): number | undefined {
  requireFinite([reference, ...rows], reference.length);
  const inside = rows.filter((row) => row.every((cost, at) => cost < reference[at]!));
  const budget = { comparisons };
  const volume = volumeOf(inside, reference, budget);
  return budget.comparisons < 0 ? undefined : volume;
}

/** Sweeps along the last objective: what a row adds to the cross-section lasts to the reference. */
function volumeOf(rows: Costs[], reference: Costs, budget: { comparisons: number }): number {
  if (rows.length === 1) return boxOf(rows[0]!, reference);
  const last = reference.length - 1;
  const addToSection =
    last <= 2 ? planeSection(reference) : solidSection(reference.slice(0, last), budget);
  let volume = 0;
  for (const row of rows.sort((a, b) => a[last]! - b[last]!)) {
    if (budget.comparisons < 0) break;
    volume += addToSection(row) * (reference[last]! - row[last]!);
  }
  return volume;
}

/** Handling a row takes about as long as this many comparisons. */
const OVERHEAD = 16;

/** Adds a row to a cross-section, and returns by how much that grew. */
type Section = (row: Costs) => number;

/** A section of fewer than two dimensions is given a width of 1 in those that it lacks. */
function planeSection(reference: Costs): Section {
  const [right = 1, top = 1] = reference.slice(0, -1);
  const staircase = new Staircase();
  return (row) => {
    const x = row.length > 1 ? row[0]! : 0;
    const y = row.length > 2 ? row[1]! : 0;
    return staircase.covers(x, y) ? 0 : staircase.add(x, y, right, top);
  };
}

/**
 * A row adds its box, less what the earlier rows cover of it. Clipped to that box most of them
 * cover one another, which keeps the recursion small (While, Bradstreet and Barone's WFG).
 */
function solidSection(reference: Costs, budget: { comparisons: number }): Section {
  let members: Costs[] = [];
  const including = (front: Costs[], row: Costs) => {
    budget.comparisons -= front.length + OVERHEAD;
    if (front.some((member) => covers(member, row))) return front;
    return [row, ...front.filter((member) => !covers(row, member))];
  };
  return (whole) => {
    const row = whole.slice(0, -1);
    const earlier = members;
    members = including(earlier, row);
    if (members === earlier) return 0;
    const clipped = earlier.map((member) => member.map((cost, at) => Math.max(cost, row[at]!)));
    return boxOf(row, reference) - volumeOf(clipped.reduce(including, []), reference, budget);
  };
}

function boxOf(row: Costs, reference: Costs): number {
  return row.reduce((volume, cost, at) => volume * (reference[at]! - cost), 1);
}
