import type { JsonObject } from '../../../common/json.ts';
import type { Measurement } from '../../family.ts';
import { addCost, bytesOf, noCost, trafficKinds, type Cost } from '../model/cost.ts';
import type { SystolicParameters } from '../parameters.ts';

export interface LayerCost extends Cost {
  name: string;
  multiplications: number;
}

/** The cost metrics of a run, and the same figures for each layer, as data and as a table. */
export function costReport(
  { size, columns = size }: SystolicParameters,
  costs: LayerCost[],
): Measurement & { data: JsonObject } {
  const figuresOf = ({ multiplications, cycles, stallCycles, traffic }: LayerCost) => ({
    cycles,
    stall_cycles: stallCycles,
    io_bytes: bytesOf(traffic),
    dram_bytes: bytesOf(traffic),
    utilisation: multiplications / (cycles * size * columns),
  });
  const total: LayerCost = { name: 'total', multiplications: 0, ...noCost() };
  for (const cost of costs) {
    addCost(total, cost);
    total.multiplications += cost.multiplications;
  }
  const layers = costs.map((cost, layer) => ({
    layer,
    name: cost.name,
    multiplications: cost.multiplications,
    ...figuresOf(cost),
    traffic: cost.traffic,
  }));
  return {
    metrics: figuresOf(total),
    data: { layers },
    artifacts: {
      'layers.json': `${JSON.stringify(layers, null, 2)}\n`,
      'layers.rpt': tableOf([...costs, total]),
    },
  };
}

function tableOf(costs: LayerCost[]): string {
  const head = ['cycles', 'stalls', 'DRAM bytes', ...trafficKinds];
  const rows = costs.map(({ cycles, stallCycles, traffic }) =>
    [cycles, stallCycles, bytesOf(traffic), ...trafficKinds.map((kind) => traffic[kind])].map(
      (figure) => figure.toLocaleString('en'),
    ),
  );
  const widths = head.map((title, at) =>
    Math.max(title.length, ...rows.map((row) => row[at]!.length)),
  );
  // A name comes from the user's model, so it stands last, and on one line.
  const names = ['layer', ...costs.map(({ name }) => name.replace(/\p{Cc}/gu, ' '))];
  return [head, ...rows]
    .map((row, line) => [...row.map((cell, at) => cell.padStart(widths[at]!)), names[line]!])
    .map((cells) => `${cells.join('  ')}\n`)
    .join('');
}
