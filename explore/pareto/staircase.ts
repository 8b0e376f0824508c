/** Steps in ascending x and descending y. */
interface Block {
  xs: number[];
  ys: number[];
}

/** Short blocks keep an insertion cheap when the staircase has a million steps. */
const MOST_STEPS_IN_BLOCK = 256;

/** The points of a plane that no other is below and left of, kept up as points are added. */
export class Staircase {
  /** The step at the far left stands before every point, so each has a predecessor. */
  readonly #blocks: Block[] = [{ xs: [-Infinity], ys: [Infinity] }];

  /** Whether a step is at or below the point in both coordinates. */
  covers(x: number, y: number): boolean {
    const { xs, ys } = this.#blocks[this.#blockAt(x)]!;
    return ys[lastAtOrBelow(xs, x)]! <= y;
  }

  /**
   * Adds a point that is not covered, and drops the steps that it covers. Returns the area that it
   * newly covers, up to the corner (`right`, `top`).
   */
  add(x: number, y: number, right = Infinity, top = Infinity): number {
    const home = this.#blockAt(x);
    const block = this.#blocks[home]!;
    const before = lastAtOrBelow(block.xs, x);
    const place = block.xs[before] === x ? before : before + 1;

    let area = 0;
    let left = x;
    let height = Math.min(block.ys[before]!, top) - y;
    let end = right;
    for (let at = home, first = place; at < this.#blocks.length; first = 0) {
      const { xs, ys } = this.#blocks[at]!;
      let step = first;
      for (; step < xs.length && ys[step]! >= y; step++) {
        area += (xs[step]! - left) * height;
        left = xs[step]!;
        height = ys[step]! - y;
      }
      const survivor = xs[step];
      xs.splice(first, step - first);
      ys.splice(first, step - first);
      if (survivor !== undefined) {
        end = survivor;
        break;
      }
      if (at === home) at++;
      else this.#blocks.splice(at, 1);
    }

    block.xs.splice(place, 0, x);
    block.ys.splice(place, 0, y);
    if (block.xs.length > MOST_STEPS_IN_BLOCK) {
      const half = MOST_STEPS_IN_BLOCK / 2;
      this.#blocks.splice(home + 1, 0, { xs: block.xs.splice(half), ys: block.ys.splice(half) });
    }
    return area + (end - left) * height;
  }

  #blockAt(x: number): number {
    let low = 0;
    for (let high = this.#blocks.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.#blocks[middle]!.xs[0]! <= x) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

function lastAtOrBelow(ascending: readonly number[], value: number): number {
  let low = 0;
  for (let high = ascending.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle]! <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
