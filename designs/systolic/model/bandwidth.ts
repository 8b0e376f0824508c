import type { SystolicParameters } from '../parameters.ts';

type Port = Pick<SystolicParameters, 'bandwidth'>;

/** Bandwidth counts in thousandths of a byte, so that all sums are of integers. */
export const perByte = 1000;

/** Thousandths of a byte in each cycle. */
export function rateOf({ bandwidth }: Port): number {
  return typeof bandwidth === 'number' ? Math.round(bandwidth * perByte) : Infinity;
}

/** How long cycles take that each need so many bytes, when nothing can be fetched ahead. */
export function throttledCycles(port: Port, demand: Float64Array): number {
  const rate = rateOf(port);
  const heavy = demand.filter((bytes) => bytes * perByte > rate);
  const heavyBytes = heavy.reduce((sum, bytes) => sum + bytes, 0);
  return demand.length - heavy.length + Math.ceil((heavyBytes * perByte) / rate);
}

/** How long a burst takes. The port moves at most a beat in a cycle. */
export function burstCycles(port: Port, beats: number, bytes: number): number {
  return Math.max(beats, Math.ceil((beats * bytes * perByte) / rateOf(port)));
}
