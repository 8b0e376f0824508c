import { type Costs, dominates } from './costs.ts';
import { seededRandom } from '../../common/random.ts';

interface Node {
  parent?: Node;
  halves?: [Node, Node];
  /** Of the rows below this node that have a rank so far: their best costs, and highest rank. */
  corner: number[];
  highest: number;
  /** In a leaf, those rows. */
  members: number[];
}

const MOST_ROWS_IN_LEAF = 8;

/**
 * Ranks rows of any width, with or without tolerances, by branch and bound in a k-d tree. No row may
 * dominate one that is before it in `order`.
 */
export function ranksByTree(
  rows: readonly Costs[],
  order: readonly number[],
  tolerances: readonly number[],
  deepest: number,
): number[] {
  const leaves = leavesOf(rows);
  const ranks = rows.map(() => 0);

  /** The highest rank among the dominators of `row` below `node`, if that is above `known`. */
  function highestAbove(node: Node, row: Costs, known: number): number {
    if (node.highest <= known || known >= deepest) return known;
    // Whatever a row dominates, a corner that covers the row dominates too.
    if (!dominates(node.corner, row, tolerances)) return known;
    if (node.halves) {
      const [low, high] = node.halves;
      return high.highest > low.highest
        ? highestAbove(low, row, highestAbove(high, row, known))
        : highestAbove(high, row, highestAbove(low, row, known));
    }
    for (const member of node.members) {
      if (ranks[member]! > known && dominates(rows[member]!, row, tolerances)) {
        known = ranks[member]!;
      }
    }
    return known;
  }

  for (const index of order) {
    const row = rows[index]!;
    const rank = Math.min(highestAbove(leaves.root, row, 0), deepest) + 1;
    ranks[index] = rank;
    leaves.ofRow[index]!.members.push(index);
    for (let node = leaves.ofRow[index]; node; node = node.parent) {
      node.highest = Math.max(node.highest, rank);
      for (let at = 0; at < row.length; at++) {
        node.corner[at] = Math.min(node.corner[at]!, row[at]!);
      }
    }
  }
  return ranks;
}

/** An empty tree that halves the rows by each objective in turn, and the leaf that awaits each. */
function leavesOf(rows: readonly Costs[]): { root: Node; ofRow: Node[] } {
  const indices = rows.map((_, index) => index);
  const ofRow = new Array<Node>(rows.length);
  const random = seededRandom(1);
  const width = rows[0]!.length;

  /** Hoare's selection: afterwards nothing before `middle` is above anything from there on. */
  function partition(low: number, high: number, middle: number, objective: number): void {
    const costAt = (place: number) => rows[indices[place]!]![objective]!;
    while (low < high) {
      const pivot = costAt(low + Math.floor(random() * (high - low + 1)));
      let left = low;
      let right = high;
      while (left <= right) {
        while (costAt(left) < pivot) left++;
        while (costAt(right) > pivot) right--;
        if (left > right) break;
        const moved = indices[left]!;
        indices[left++] = indices[right]!;
        indices[right--] = moved;
      }
      if (right < middle) low = left;
      if (middle < left) high = right;
    }
  }

  function build(start: number, end: number, depth: number, parent?: Node): Node {
    const corner = rows[0]!.map(() => Infinity);
    const node: Node = { parent, halves: undefined, corner, highest: 0, members: [] };
    if (end - start <= MOST_ROWS_IN_LEAF) {
      for (let place = start; place < end; place++) ofRow[indices[place]!] = node;
    } else {
      const middle = (start + end) >> 1;
      partition(start, end - 1, middle, depth % width);
      node.halves = [build(start, middle, depth + 1, node), build(middle, end, depth + 1, node)];
    }
    return node;
  }

  return { root: build(0, rows.length, 0), ofRow };
}
