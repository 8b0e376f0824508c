export const trafficKinds = ['weights', 'biases', 'inputs', 'outputs', 'instructions'] as const;

/** Bytes to and from DRAM, by what they hold. */
export type Traffic = Record<(typeof trafficKinds)[number], number>;

/** What some work costs one chip. */
export interface Cost {
  /** Stalls included. */
  cycles: number;
  stallCycles: number;
  traffic: Traffic;
}

export function noTraffic(): Traffic {
  return { weights: 0, biases: 0, inputs: 0, outputs: 0, instructions: 0 };
}

export function noCost(): Cost {
  return { cycles: 0, stallCycles: 0, traffic: noTraffic() };
}

export function addCost(total: Cost, part: Cost, times = 1): void {
  total.cycles += times * part.cycles;
  total.stallCycles += times * part.stallCycles;
  for (const kind of trafficKinds) total.traffic[kind] += times * part.traffic[kind];
}

export function bytesOf(traffic: Traffic): number {
  return trafficKinds.reduce((sum, kind) => sum + traffic[kind], 0);
}
