import {
  accessModes,
  bases,
  comparisons,
  controlModes,
  formatCodes,
  IllegalInstruction,
  type Instruction,
  lengths,
  opcodes,
  operandModes,
  type Operation,
  timerActions,
} from './instruction.ts';

/** Each field's highest and lowest bit. */
export const fields = {
  format: [7, 6],
  /** The opcode, base, length or comparison. */
  code: [5, 0],
  mode: [11, 8],
  /** Immediate, store or start. */
  flag: [12, 12],
  rd: [16, 13],
  rs2: [20, 17],
  rs1: [31, 28],
  immediate: [31, 21],
  branchRs1: [20, 17],
  branchRs2: [24, 21],
  /** The branch offset in words is these two, high then low. */
  offsetHigh: [31, 25],
  offsetLow: [16, 8],
} as const;
type Field = keyof typeof fields;

export const opcodeSets = {
  head: opcodes,
  thesis: { add: 4, sub: 5, max: 6, min: 7, abs: 8, mul: 16, mac: 17, red: 19, div: 32 },
} satisfies Record<string, Partial<Record<Operation, number>>>;
export type OpcodeSet = keyof typeof opcodeSets;

const widthOf = (field: Field) => fields[field][0] - fields[field][1] + 1;
const maskOf = (field: Field) => (1 << widthOf(field)) - 1;

function pack(values: Partial<Record<Field, number>>): number {
  const entries = Object.entries(values) as [Field, number][];
  return (
    entries.reduce(
      (word, [field, value]) => word | ((value & maskOf(field)) << fields[field][1]),
      0,
    ) >>> 0
  );
}

function control(mode: keyof typeof controlModes, start: boolean, code: number = lengths.single) {
  return pack({ format: formatCodes.o, mode: controlModes[mode], flag: Number(start), code });
}

export function encode(instruction: Instruction, set: OpcodeSet = 'head'): number {
  switch (instruction.kind) {
    case 'arithmetic': {
      const { operation, mode, rd, rs1, rs2, immediate } = instruction;
      const codes: Partial<Record<Operation, number>> = opcodeSets[set];
      const code = codes[operation];
      if (code === undefined) throw new IllegalInstruction(`${operation} has no ${set} opcode`);
      const left = immediate === undefined ? { rs1 } : { immediate, flag: 1 };
      return pack({ format: formatCodes.r, code, mode: operandModes[mode], rd, rs2, ...left });
    }
    case 'load':
    case 'store':
      return pack({
        format: formatCodes.s,
        code: bases.indexOf(instruction.base),
        mode: accessModes[instruction.mode],
        flag: Number(instruction.kind === 'store'),
        rd: instruction.register,
      });
    case 'branch':
      return pack({
        format: formatCodes.b,
        code: comparisons[instruction.comparison],
        branchRs1: instruction.rs1,
        branchRs2: instruction.rs2,
        offsetLow: instruction.offset,
        offsetHigh: instruction.offset >> widthOf('offsetLow'),
      });
    case 'pstart':
      return control('packet', true, lengths[instruction.length]);
    case 'pend':
      return control('packet', false);
    case 'estart':
    case 'eend':
      return control('exec', instruction.kind === 'estart');
    case 'tstart':
      return control('timer', true, timerActions[instruction.action]);
    case 'tend':
      return control('timer', false);
  }
}

function nameOf<Name extends string>(
  codes: Partial<Record<Name, number>>,
  code: number,
  what: string,
): Name {
  const name = (Object.keys(codes) as Name[]).find((candidate) => codes[candidate] === code);
  if (name === undefined) throw new IllegalInstruction(`no ${what} has the code ${code}`);
  return name;
}

function readFields(word: number, set: OpcodeSet): Instruction {
  const read = (field: Field) => (word >>> fields[field][1]) & maskOf(field);
  /** For the fields that end at bit 31. */
  const readSigned = (field: Field) => word >> fields[field][1];
  const [code, flag] = [read('code'), read('flag') === 1];
  switch (nameOf(formatCodes, read('format'), 'format')) {
    case 'r':
      return {
        kind: 'arithmetic',
        operation: nameOf<Operation>(opcodeSets[set], code, `${set} operation`),
        mode: nameOf(operandModes, read('mode'), 'operand mode'),
        rd: read('rd'),
        rs2: read('rs2'),
        ...(flag ? { rs1: 0, immediate: readSigned('immediate') } : { rs1: read('rs1') }),
      };
    case 's': {
      const base = bases[code];
      if (!base) throw new IllegalInstruction(`no base has the code ${code}`);
      const mode = nameOf(accessModes, read('mode'), 'access mode');
      return { kind: flag ? 'store' : 'load', mode, register: read('rd'), base };
    }
    case 'b':
      return {
        kind: 'branch',
        comparison: nameOf(comparisons, code, 'comparison'),
        rs1: read('branchRs1'),
        rs2: read('branchRs2'),
        offset: (readSigned('offsetHigh') << widthOf('offsetLow')) | read('offsetLow'),
      };
    case 'o': {
      const mode = nameOf(controlModes, read('mode'), 'control mode');
      if (mode === 'exec') return { kind: flag ? 'estart' : 'eend' };
      if (!flag) return { kind: mode === 'packet' ? 'pend' : 'tend' };
      return mode === 'packet'
        ? { kind: 'pstart', length: nameOf(lengths, code, 'length') }
        : { kind: 'tstart', action: nameOf(timerActions, code, 'timer action') };
    }
  }
}

/** Throws `IllegalInstruction` unless `encode` could have made the word. */
export function decode(word: number, set: OpcodeSet = 'head'): Instruction {
  const instruction = readFields(word, set);
  if (encode(instruction, set) !== word) throw new IllegalInstruction('has stray bits');
  return instruction;
}
