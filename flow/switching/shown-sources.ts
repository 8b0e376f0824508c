import type { Circuit } from '../circuit/circuit.ts';

/** Where a source of a block can be seen: on one of its outputs, or among its `shown` sources. */
export interface Sighting {
  onOutput: boolean;
  index: number;
  isInverted: boolean;
}

/**
 * The fewest sources that a block's model must show. Watching them is a large array's main cost, and
 * most are a flip-flop's second output, or reach a port through buffers and inverters alone.
 */
export function shownSources(circuit: Circuit): {
  shown: number[];
  sightings: Map<number, Sighting>;
} {
  const sources = new Set(circuit.sources);
  const sightings = new Map<number, Sighting>();
  function sight(net: number, sighting: Sighting): void {
    if (!sightings.has(net)) sightings.set(net, sighting);
    const driver = circuit.drivers[net];
    if (driver?.kind !== 'cell') return;
    const { truth } = driver.type.states;
    const own = truth[driver.outputs.indexOf(net)]!;
    driver.outputs.forEach((sibling, at) => {
      const differs = own[0]! ^ truth[at]![0]!;
      if (
        sightings.has(sibling) ||
        truth[at]!.some((value, state) => (value ^ differs) !== own[state])
      )
        return;
      sightings.set(sibling, { ...sighting, isInverted: sighting.isInverted !== (differs === 1) });
    });
  }

  circuit.outputs.forEach((output, index) => {
    let [net, isInverted] = [output, false];
    while (!sources.has(net)) {
      const gate = circuit.drivers[net];
      if (gate?.kind !== 'cell' || gate.inputs.length !== 1) return;
      isInverted = isInverted !== (gate.type.states.truth[gate.outputs.indexOf(net)]![0] === 1);
      net = gate.inputs[0]!;
    }
    sight(net, { onOutput: true, index, isInverted });
  });
  const shown: number[] = [];
  for (const net of sources) {
    if (!sightings.has(net))
      sight(net, { onOutput: false, index: shown.push(net) - 1, isInverted: false });
  }
  return { shown, sightings };
}
