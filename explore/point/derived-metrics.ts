/** Metrics that follow from a point's other figures and its settings, so that no step finds them. */
import { type Flow, settingOf } from '../sweep/flow.ts';
import type { MetricName, Metrics } from './metrics.ts';

/** What a family must measure for each. */
export const derivedFrom: Partial<Record<MetricName, MetricName[]>> = {
  latency_us: ['cycles'],
  energy_uj: ['cycles'],
  dram_energy_uj: ['dram_bytes'],
  total_energy_uj: ['cycles', 'dram_bytes'],
};

export function withDerived(measured: Metrics, flow: Flow, periodNs: number | null): Metrics {
  const { cycles, power_mw, dram_bytes } = measured;
  const metrics = { ...measured };
  if (cycles !== undefined && periodNs !== null) {
    metrics.latency_us = (cycles * periodNs) / 1000;
    // mW × µs = nJ
    if (power_mw !== undefined) metrics.energy_uj = (power_mw * metrics.latency_us) / 1000;
  }
  if (dram_bytes !== undefined) {
    metrics.dram_energy_uj = (8 * dram_bytes * settingOf(flow, 'dram_pj_per_bit')) / 1e6;
    if (metrics.energy_uj !== undefined) {
      metrics.total_energy_uj = metrics.energy_uj + metrics.dram_energy_uj;
    }
  }
  return metrics;
}
