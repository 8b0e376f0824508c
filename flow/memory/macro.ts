import type { JsonObject } from '../../common/json.ts';

/**
 * A memory too large for flip-flops. Reads see the data from before a write in the same cycle, a
 * synchronous read holds its data while disabled, and of two writes the later port wins.
 */
export interface Macro extends JsonObject {
  /** Its cell type in the netlist. */
  name: string;
  words: number;
  width: number;
  reads: ('sync' | 'async')[];
  writes: number;
  /** By write, the read whose port and address it shares, or null. The two are never both enabled. */
  shares?: (number | null)[];
}

export function makeMacro({
  words,
  width,
  reads,
  writes,
  shares = [],
}: Pick<Macro, 'words' | 'width' | 'reads' | 'writes' | 'shares'>): Macro {
  const ports = [
    ...reads.map((kind) => (kind === 'sync' ? 'r' : 'a')),
    ...Array.from({ length: writes }, (_, port) => `w${shares[port] ?? ''}`),
  ];
  const macro = { name: `ram_${words}x${width}_${ports.join('')}`, words, width, reads, writes };
  return shares.some((read) => read !== null) ? { ...macro, shares } : macro;
}

export function portCount({ reads, writes, shares = [] }: Macro): number {
  return reads.length + writes - shares.filter((read) => read !== null).length;
}

export function writeAddressPin({ shares }: Macro, port: number): string {
  const read = shares?.[port] ?? null;
  return read === null ? `w${port}_addr` : `r${read}_addr`;
}

export interface MacroPin {
  name: string;
  direction: 'input' | 'output';
  width: number;
}

export function addressWidth(words: number): number {
  return Math.ceil(Math.log2(words));
}

export function macroPins({ words, width, reads, writes, shares }: Macro): MacroPin[] {
  const input = (name: string, bits = 1): MacroPin => ({ name, direction: 'input', width: bits });
  return [
    input('clk'),
    ...reads.flatMap((kind, port): MacroPin[] => [
      input(`r${port}_addr`, addressWidth(words)),
      ...(kind === 'sync' ? [input(`r${port}_en`)] : []),
      { name: `r${port}_data`, direction: 'output', width },
    ]),
    ...Array.from({ length: writes }, (_, port) => [
      ...((shares?.[port] ?? null) === null ? [input(`w${port}_addr`, addressWidth(words))] : []),
      input(`w${port}_en`),
      input(`w${port}_data`, width),
    ]).flat(),
  ];
}

/** How a process differs from 45 nm, as factors on the model's figures. */
interface MemoryScale {
  area: number;
  delay: number;
  energy: number;
  leakage: number;
}

export interface MacroFigures extends JsonObject {
  areaUm2: number;
  leakageUw: number;
  accessNs: number;
  setupNs: number;
  /** Of one read or one write. */
  accessFj: number;
}

/**
 * Fitted to the five single-port, CACTI-based `fakeram45` macros that the manual lists. Each
 * further port adds a word line and a bit-line pair, and so a third to each side of the bit cell.
 */
export function macroFigures(macro: Macro, scale: MemoryScale): MacroFigures {
  const bits = macro.words * macro.width;
  const side = (portCount(macro) + 2) / 3;
  return {
    areaUm2: (0.53 * bits + 3.5 * Math.sqrt(bits)) * side ** 2 * scale.area,
    leakageUw: 0.125 * bits ** 0.85 * side * scale.leakage,
    accessNs: 0.038 * bits ** 0.19 * side * scale.delay,
    setupNs: 0.05 * scale.delay,
    accessFj: 2.6 * macro.width * macro.words ** 0.55 * side * scale.energy,
  };
}
