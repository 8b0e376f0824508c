/** Costs to minimise, one per objective. */
export type Costs = readonly number[];

/**
 * The indices of the rows that no other row dominates, in ascending order. Ties are all kept, and
 * a difference smaller than an objective's tolerance is a tie.
 */
export function nonDominated(rows: readonly Costs[], tolerances: readonly number[] = []): number[] {
  const indices = rows.map((_, index) => index);

  // In lexicographic order a row can be dominated only by an earlier one, and then also by an
  // earlier one that is on the front.
  const exact: number[] = [];
  for (const index of indices.toSorted((a, b) => lexicographic(rows[a]!, rows[b]!))) {
    if (!exact.some((member) => dominates(rows[member]!, rows[index]!, []))) exact.push(index);
  }
  if (!tolerances.some((tolerance) => tolerance > 0)) return exact.sort((a, b) => a - b);

  // Whatever dominates a row within tolerance is matched or beaten by a row of the exact front.
  return indices.filter(
    (index) => !exact.some((member) => dominates(rows[member]!, rows[index]!, tolerances)),
  );
}

function lexicographic(a: Costs, b: Costs): number {
  const at = a.findIndex((cost, objective) => cost !== b[objective]);
  return at < 0 ? 0 : a[at]! - b[at]!;
}

/** So that 0.972 − 0.970 counts as a difference of 0.002, whichever way binary rounds it. */
const ONE_TOLERANCE = 1 - 1e-9;

function dominates(a: Costs, b: Costs, tolerances: readonly number[]): boolean {
  let leadsExactly = false;
  let leadsClearly = false;
  let netLead = 0;
  for (let objective = 0; objective < a.length; objective++) {
    const lead = b[objective]! - a[objective]!;
    const tolerance = tolerances[objective] ?? 0;
    if (tolerance === 0) {
      if (lead < 0) return false;
      leadsExactly ||= lead > 0;
    } else {
      if (lead / tolerance <= -ONE_TOLERANCE) return false;
      leadsClearly ||= lead / tolerance >= ONE_TOLERANCE;
      netLead += lead / tolerance;
    }
  }
  // Without the net lead, three tolerances would let rows beat one another in a circle.
  return leadsExactly || (leadsClearly && netLead > 0);
}
