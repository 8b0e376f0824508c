import { registerCounts, type RegisterFile } from '../isa/instruction.ts';
import { ELEMENT_DOFS, memoryWords } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { OVERFLOWS_AT, SUM_WORDS } from './datapath.ts';

/** Where each piece of a machine's state lies in its datapath's array. */
export function placesOf({ pes, threads, grid }: Machine) {
  let size = OVERFLOWS_AT + 1;
  const take = (words: number) => (size += words) - words;
  const registerWords = { s: 1, x: pes, v: pes * ELEMENT_DOFS };
  const takeFile = (file: RegisterFile) => take(registerCounts[file] * registerWords[file]);
  const s = takeFile('s');
  const files = Array.from({ length: threads }, () => ({ s, x: takeFile('x'), v: takeFile('v') }));
  return {
    register: (thread: number, file: RegisterFile, register: number) =>
      files[thread]![file] + register * registerWords[file],
    /** Takes what is written to `s0`. */
    discarded: take(1),
    immediate: take(1),
    sum: take(SUM_WORDS),
    packetSum: take(SUM_WORDS),
    memory: take(memoryWords(grid)),
    size,
  };
}
export type Places = ReturnType<typeof placesOf>;
