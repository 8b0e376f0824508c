/** Decides which memories are macros, and which of their ports are one. */
import type { JsonObject } from '../../common/json.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { figuresOf } from '../synthesis/area.ts';
import { type SharedPorts, splitMemory } from '../synthesis/mapped.ts';
import {
  isRam,
  type Memory,
  memoryTag,
  parameterOf,
  type YosysCell,
} from '../synthesis/yosys-design.ts';
import { exclusionProver } from './exclusion.ts';
import { type Macro, portCount } from './macro.ts';

/** A written memory may be a macro from both of these sizes up. */
export interface MacroThreshold extends JsonObject {
  words: number;
  bits: number;
}

/** No memory compiler offers more. */
const mostPorts = 8;

export interface MacroCandidate extends Memory {
  leastWidth: number;
  /** Its read registers have a reset, and so stay outside. */
  readsAreReset?: boolean;
}

export function reaches({ words, bits }: MacroThreshold, memory: Memory): boolean {
  return memory.words >= words && memory.words * memory.width >= bits;
}

export function macroCandidates(
  memories: Memory[],
  threshold: MacroThreshold,
  pdk: Pdk,
): MacroCandidate[] {
  if (!pdk.manifest.memory_scale) return [];
  // A loop that writes every word makes a port of each, and trying to merge those takes long.
  return memories
    .filter((memory) => reaches(threshold, memory) && memory.writes < Math.max(memory.words, 32))
    .map((memory) => ({ ...memory, leastWidth: Math.ceil(threshold.bits / memory.words) }));
}

/**
 * Judges the candidates by a unit's gates, where their ports are known. If `revised` is given, the
 * unit must be lowered again with those.
 */
export function reviewMacros(
  cells: Record<string, YosysCell>,
  candidates: MacroCandidate[],
  pdk: Pdk,
): { shared: SharedPorts; tags: string[]; revised?: MacroCandidate[] } {
  const rams = Object.entries(cells).filter(([, cell]) => isRam(cell));
  const areExclusive = exclusionProver(rams.length > 0 ? Object.values(cells) : []);
  const shared: SharedPorts = new Map();
  const [unfit, reset] = [new Set<string>(), new Set<string>()];
  const tagOf = (cell: YosysCell) => cell.attributes![memoryTag]!;
  for (const [name, cell] of rams) {
    const { RD_ARST, RD_SRST } = cell.connections;
    if ([...RD_ARST!, ...RD_SRST!].some((bit) => bit !== '0')) {
      reset.add(tagOf(cell));
      continue;
    }
    shared.set(name, sharablePorts(cell, areExclusive));
    const macros = splitMemory(name, cell, shared).map(({ macro }) => macro);
    if (!areWorthwhile(macros, pdk)) unfit.add(tagOf(cell));
  }
  const revised = candidates
    .filter(({ tag }) => !unfit.has(tag))
    .map((it) => (reset.has(it.tag) ? { ...it, readsAreReset: true } : it));
  const isRevised =
    unfit.size > 0 || candidates.some(({ tag, readsAreReset }) => reset.has(tag) && !readsAreReset);
  return { shared, tags: rams.map(([, cell]) => tagOf(cell)), ...(isRevised && { revised }) };
}

/** A clocked read and a write can be one port if they have one address, and never one cycle. */
function sharablePorts(cell: YosysCell, areExclusive: ReturnType<typeof exclusionProver>) {
  const field = (pin: string, port: number, size: string) =>
    cell.connections[pin]!.slice(port * parameterOf(cell, size)).slice(0, parameterOf(cell, size));
  const ports = (count: string) => Array.from({ length: parameterOf(cell, count) }, (_, at) => at);
  return ports('WR_PORTS').map((write) =>
    ports('RD_PORTS').filter(
      (read) =>
        cell.parameters.RD_CLK_ENABLE!.at(-1 - read) === '1' &&
        field('RD_ADDR', read, 'ABITS').join() === field('WR_ADDR', write, 'ABITS').join() &&
        [...new Set(field('WR_EN', write, 'WIDTH'))].every((enable) =>
          areExclusive(enable, cell.connections.RD_EN![read]!),
        ),
    ),
  );
}

function areWorthwhile(macros: Macro[], pdk: Pdk): boolean {
  const flipFlops = [...pdk.library.cells.values()].filter(({ flipFlop }) => flipFlop);
  const flipFlopUm2 = Math.min(...flipFlops.map(({ areaUm2 }) => areaUm2 ?? Infinity));
  let savedUm2 = 0;
  for (const macro of macros) {
    // With its multiplexers and decoders, a bit with one port of each kind is two flip-flops' area.
    const bitUm2 = flipFlopUm2 * (1.25 + 0.4 * macro.writes + 0.35 * macro.reads.length);
    savedUm2 += macro.words * macro.width * bitUm2 - figuresOf(macro, pdk).areaUm2;
  }
  return savedUm2 > 0 && macros.every((macro) => portCount(macro) <= mostPorts);
}
