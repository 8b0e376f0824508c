import { StepFailure } from '../../explore/point/failure.ts';
import type { JsonObject } from '../../common/json.ts';
import { timeComposed } from '../../flow/analysis/composed-timing.ts';
import { wireLoadOf } from '../../flow/pdk/wire-load.ts';
import { flattened } from '../../flow/synthesis/composition.ts';
import { readLayout } from '../../flow/layout/layout-result.ts';
import { overflowedArea, planLayout } from '../../flow/layout/layout.ts';
import { parseNetlist } from '../../flow/formats/netlist.ts';
import type { PdkReference } from '../../flow/pdk/pdk.ts';
import { loadPdk, loadPdkLayout, pdkReference } from '../toolchain/pdks.ts';
import { rounded } from '../../flow/plausibility.ts';
import {
  readModules,
  storeAll,
  storedNetlist,
  type StoredNetlist,
} from '../../flow/stored-netlist.ts';
import type { Step } from './step.ts';
import { toolVersion } from '../toolchain/index.ts';
import { flowContextOf } from './flow-context.ts';

interface Inputs extends JsonObject {
  netlist: StoredNetlist;
  cells: number;
  areaUm2: number;
  pdk: PdkReference;
  pdkLayout: PdkReference;
  openroad: string;
  clockNs?: number;
  utilization: number;
  density: number;
  isRouted: boolean;
}

const floorplanAttempts = 3;
const mostPlacedCells = 150_000;

/** Lays the netlist out, aiming at the given clock or else at its delay after synthesis. */
export const placeRoute: Step<Inputs> = {
  name: 'place_route',
  source: import.meta.url,

  async inputs({ flow }, { synthesize }) {
    return {
      netlist: storedNetlist(synthesize!),
      cells: synthesize!.metrics.cells!,
      areaUm2: synthesize!.metrics.area_um2!,
      pdk: await pdkReference(flow.pdk),
      pdkLayout: await pdkReference(flow.pdk, 'layout'),
      openroad: await toolVersion('openroad'),
      clockNs: flow.clock_ns,
      utilization: flow.utilization,
      density: flow.density ?? rounded(flow.utilization + 0.1),
      isRouted: flow.depth === 'route',
    };
  },

  async run(
    { netlist: stored, cells, areaUm2, pdk: reference, pdkLayout, openroad, clockNs, ...settings },
    step,
  ) {
    const context = flowContextOf(step);
    const { top, macros } = stored;
    if (cells > mostPlacedCells) {
      throw new StepFailure(
        'invalid',
        `A design of more than ${mostPlacedCells.toLocaleString('en')} cells ` +
          'cannot be placed or routed: use depth synth',
      );
    }
    const pdk = await loadPdk(reference);
    const unplaced = {
      netlist: stored,
      pdk: reference,
      openroad,
      wireLoad: wireLoadOf(pdk, areaUm2),
    };
    const targetNs = clockNs ?? (await timeComposed(unplaced, context)).delayNs;
    const [frame, ...blocks] = (await readModules(stored, context.artifacts)).map(parseNetlist);
    const netlist = flattened(frame!, blocks);
    const kit = await loadPdkLayout(pdkLayout);
    const request = { netlist, macros, targetNs, ...settings };

    // Timing repair can outgrow the core. That must end as a slack, so the core grows with it.
    let cellAreaUm2: number | undefined;
    for (let attempt = 1; ; attempt++) {
      const layout = planLayout({ ...request, cellAreaUm2 }, pdk, kit);
      try {
        const { outputs, runtime } = await context.runPlan(
          `layout-${attempt}`,
          layout.plan,
          openroad,
        );
        const { metrics, files, clockLatencyNs } = readLayout(outputs, layout, pdk, macros);
        return {
          metrics: { ...metrics, target_ns: targetNs },
          methods: { parasitics: layout.isExtracted ? 'extracted' : 'estimated' },
          artifacts: await storeAll(files, context.artifacts),
          data: { top, macros, clock_latency_ns: clockLatencyNs },
          runtime,
        };
      } catch (error) {
        const grown = overflowedArea(error);
        if (grown === undefined || attempt === floorplanAttempts) throw error;
        cellAreaUm2 = Math.max(grown, 1.2 * (cellAreaUm2 ?? 0));
        context.log(`Starting again, with a core sized for ${rounded(cellAreaUm2)} µm² of cells\n`);
      }
    }
  },
};
