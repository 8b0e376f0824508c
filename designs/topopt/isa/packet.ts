import type { Access, Arithmetic, Instruction, Length } from './instruction.ts';

export interface Packet {
  length: Length;
  loads: Access[];
  arithmetic: Arithmetic[];
  stores: Access[];
  /** The address after `pend`. */
  next: number;
}

/** The packets of a legal program, by the address of their `pstart`. Addresses count words. */
export function packetsOf(program: readonly Instruction[]): Map<number, Packet> {
  const packets = new Map<number, Packet>();
  let open: Packet | undefined;
  program.forEach((instruction, address) => {
    if (instruction.kind === 'pstart') {
      open = { length: instruction.length, loads: [], arithmetic: [], stores: [], next: 0 };
      packets.set(address, open);
    } else if (instruction.kind === 'load') open!.loads.push(instruction);
    else if (instruction.kind === 'arithmetic') open!.arithmetic.push(instruction);
    else if (instruction.kind === 'store') open!.stores.push(instruction);
    else if (instruction.kind === 'pend') open!.next = address + 1;
  });
  return packets;
}
