import { bitsToCount } from '../../float/datapath.ts';
import type { Activation } from '../../network/dense.ts';
import type { Architecture } from './architecture.ts';

export const arrayOperations = ['nop', 'load', 'stream', 'drain'] as const;
export const addressOperations = ['nop', 'next', 'seek'] as const;
export const activations = ['none', 'relu', 'sigmoid'] as const satisfies readonly Activation[];

export const shiftWidth = 5;

/** What a layer asks of the chip besides its data. The chip holds it until the next one. */
export interface Settings {
  activation: Activation;
  /** With both multipliers: which one runs. */
  lmul: boolean;
  /** With int8: how far sums are shifted right. */
  shift: number;
}

/** The start of a tile of an accumulator bank, or the word after the last one used. */
export type Address = 'next' | { tile: number };

/** One very long instruction word: a slot for each unit, all empty in a NOP. */
export interface Instruction {
  configure?: Settings;
  /** Shifts in a stationary row. Only with `overlap` can a word both load and stream. */
  load?: boolean;
  /** Takes a streamed row. */
  stream?: boolean;
  /** With `overlap`: this row is the first for the tile that was loaded last. */
  swap?: boolean;
  /** Shifts out a row of stationary sums. */
  drain?: boolean;
  /** Fetches partial sums for the next cycle. */
  read?: Address;
  /** Adds the fetched sums to the array's output. Without it, that output will overwrite. */
  accumulate?: boolean;
  write?: Address;
  /** Hands the finished sums to the activation unit. */
  emit?: boolean;
}

/** The width of each field, from bit 0 up. A chip's words omit the fields that it has no use for. */
function fieldWidths({ parameters, banked, bankTiles }: Architecture) {
  const bankField = (width: number) => (banked ? width : 0);
  return {
    array: bitsToCount(arrayOperations.length),
    read: bankField(bitsToCount(addressOperations.length)),
    readTile: bankField(bitsToCount(bankTiles)),
    accumulate: bankField(1),
    write: bankField(bitsToCount(addressOperations.length)),
    writeTile: bankField(bitsToCount(bankTiles)),
    emit: 1,
    configure: 1,
    activation: bitsToCount(activations.length),
    lmul: parameters.multiplier === 'both' ? 1 : 0,
    shift: parameters.multiplier === 'int8' ? shiftWidth : 0,
    swap: parameters.overlap ? 1 : 0,
  };
}
export type Field = keyof ReturnType<typeof fieldWidths>;

/** Where each field that the chip has starts, and the width of the word. */
export function wordLayout(architecture: Architecture) {
  const fields = new Map<Field, { low: number; width: number }>();
  let low = 0;
  for (const [name, width] of Object.entries(fieldWidths(architecture))) {
    if (width > 0) fields.set(name as Field, { low, width });
    low += width;
  }
  return { fields, width: low };
}

export function encodeInstructions(
  architecture: Architecture,
  instructions: Instruction[],
): number[] {
  const fields = [...wordLayout(architecture).fields].map(([name, { low }]) => ({
    name,
    unit: 2 ** low,
  }));
  const operationOf = (address?: Address) =>
    addressOperations.indexOf(typeof address === 'object' ? 'seek' : (address ?? 'nop'));
  const tileOf = (address?: Address) => (typeof address === 'object' ? address.tile : 0);
  const codeIf = (operation: (typeof arrayOperations)[number], isOn?: boolean) =>
    isOn ? arrayOperations.indexOf(operation) : 0;
  return instructions.map((instruction) => {
    const { configure, load, stream, swap, drain, read, accumulate, write, emit } = instruction;
    const values: Record<Field, number> = {
      array: codeIf('load', load) | codeIf('stream', stream) | codeIf('drain', drain),
      read: operationOf(read),
      readTile: tileOf(read),
      accumulate: accumulate ? 1 : 0,
      write: operationOf(write),
      writeTile: tileOf(write),
      emit: emit ? 1 : 0,
      configure: configure ? 1 : 0,
      activation: activations.indexOf(configure?.activation ?? 'none'),
      lmul: configure?.lmul ? 1 : 0,
      shift: configure?.shift ?? 0,
      swap: swap ? 1 : 0,
    };
    return fields.reduce((word, { name, unit }) => word + values[name] * unit, 0);
  });
}

function describe({ configure, read, accumulate, write, emit, ...array }: Instruction): string {
  const place = (address: Address) => (address === 'next' ? 'next' : `tile ${address.tile}`);
  const slots = [
    configure && `configure ${configure.activation}`,
    configure?.lmul && 'lmul',
    configure?.shift && `shift ${configure.shift}`,
    ...(['load', 'swap', 'stream', 'drain'] as const).filter((slot) => array[slot]),
    read && `read ${place(read)}`,
    accumulate && 'accumulate',
    write && `write ${place(write)}`,
    emit && 'emit',
  ];
  return slots.filter(Boolean).join(' | ') || 'nop';
}

/** A line for each run of equal words: its first cycle, its length, the word, and what that says. */
export function listInstructions(architecture: Architecture, instructions: Instruction[]): string {
  const words = encodeInstructions(architecture, instructions);
  const digits = Math.ceil(wordLayout(architecture).width / 4);
  const lines: string[] = [];
  for (let start = 0, end = 1; start < words.length; start = end++) {
    while (words[end] === words[start]) end++;
    const position = `${String(start).padStart(7)} ${`x${end - start}`.padEnd(5)}`;
    const word = words[start]!.toString(16).padStart(digits, '0');
    lines.push(`${position} ${word}  ${describe(instructions[start]!)}\n`);
  }
  return lines.join('');
}
