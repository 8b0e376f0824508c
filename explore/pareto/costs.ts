/** Costs to minimise, one per objective. */
export type Costs = readonly number[];

/** NaN compares with nothing, so it would pass for a point of every front. */
export function requireFinite(rows: readonly Costs[], objectives: number): void {
  for (const row of rows) {
    if (row.length !== objectives || !row.every(Number.isFinite)) {
      throw new RangeError(`Costs must be ${objectives} finite numbers (got ${row.join(', ')})`);
    }
  }
}

export function lexicographic(a: Costs, b: Costs): number {
  for (let objective = 0; objective < a.length; objective++) {
    if (a[objective] !== b[objective]) return a[objective]! < b[objective]! ? -1 : 1;
  }
  return 0;
}

/** Whether `a` is at least as good as `b` in every objective. */
export function covers(a: Costs, b: Costs): boolean {
  for (let objective = 0; objective < a.length; objective++) {
    if (a[objective]! > b[objective]!) return false;
  }
  return true;
}

/** In tolerances. So that 0.972 − 0.970 is a difference of 0.002, whichever way binary rounds it. */
const ROUNDING = 1e-9;

/** Whether `a` is nowhere worse than `b` and somewhere better. Less than a tolerance is a tie. */
export function dominates(a: Costs, b: Costs, tolerances: readonly number[] = []): boolean {
  let leadsExactly = false;
  let leadsClearly = false;
  let netLead = 0;
  for (let objective = 0; objective < a.length; objective++) {
    const lead = b[objective]! - a[objective]!;
    const tolerance = objective < tolerances.length ? tolerances[objective]! : 0;
    if (tolerance === 0) {
      if (lead < 0) return false;
      leadsExactly ||= lead > 0;
    } else {
      if (lead / tolerance <= ROUNDING - 1) return false;
      leadsClearly ||= lead / tolerance >= 1 - ROUNDING;
      netLead += lead / tolerance;
    }
  }
  // Without the net lead, three tolerances would let rows beat one another in a circle.
  return leadsExactly || (leadsClearly && netLead > ROUNDING);
}

/** The best and the worst cost in each objective, of one row or more. */
export function extentOf(rows: readonly Costs[]): { best: number[]; worst: number[] } {
  const best = [...rows[0]!];
  const worst = [...best];
  for (const row of rows) {
    for (let objective = 0; objective < row.length; objective++) {
      best[objective] = Math.min(best[objective]!, row[objective]!);
      worst[objective] = Math.max(worst[objective]!, row[objective]!);
    }
  }
  return { best, worst };
}
