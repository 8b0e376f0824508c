import { holdsDofs } from '../memory-map.ts';
import type { OpcodeSet } from './encoding.ts';
import {
  type Access,
  type AccessMode,
  type Arithmetic,
  fileOfAccess,
  filesOf,
  type Instruction,
  isScalarMac,
  isUnary,
  type Length,
  type OperandMode,
  type Operation,
  PACKET_WORDS,
  registerCounts,
  type RegisterFile,
} from './instruction.ts';

export interface Fault {
  address: number;
  message: string;
}

const elementwiseModes: OperandMode[] = ['vv', 'xv', 'sv', 'xx', 'sx', 'ss'];

export function modesOf(operation: Operation): OperandMode[] {
  if (operation === 'mac') return ['vv', 'sv', 'kv'];
  return operation === 'red' ? ['vv', 'xx'] : elementwiseModes;
}

export const accessesOf: Record<Length, AccessMode[]> = {
  single: [],
  double: [],
  ndof: ['vec'],
  nelemvec: ['vec'],
  nelemdof: ['dof', 'fdof', 'elem'],
  nelemstep: ['sel', 'fcn', 'edn1', 'edn2'],
};

export function isLoadOnly(mode: AccessMode): boolean {
  return mode === 'fcn' || mode === 'edn1' || mode === 'edn2';
}

function registerFault(file: RegisterFile, register: number): string | undefined {
  const last = registerCounts[file] - 1;
  return register > last ? `there is no ${file}${register}; the last is ${file}${last}` : undefined;
}

function arithmeticFault(instruction: Arithmetic): string | undefined {
  const { operation, mode, immediate } = instruction;
  if (!modesOf(operation).includes(mode)) {
    return `${operation} has the modes ${modesOf(operation).join(', ')}, not ${mode}`;
  }
  if (immediate !== undefined && (isUnary(instruction) || !mode.startsWith('s'))) {
    return `${operation}.${mode} takes no immediate`;
  }
  if (isUnary(instruction) && instruction.rs2 !== 0) return `${operation}.${mode} has one source`;
  const files = filesOf(instruction);
  return (['rd', 'rs1', 'rs2'] as const)
    .map((field) => registerFault(files[field], instruction[field]))
    .find(Boolean);
}

function accessFault({ kind, mode, register, base }: Access): string | undefined {
  if (kind === 'load' && mode === 'fdof') return 'fdof can only be stored';
  if (kind === 'store' && isLoadOnly(mode)) return `${mode} can only be loaded`;
  if (base === 'uart' && (kind === 'load' || (mode !== 'vec' && mode !== 'sel'))) {
    return 'uart takes only st.vec and st.sel';
  }
  return registerFault(fileOfAccess(mode), register);
}

function lengthFault({ mode, base }: Access, length: Length): string | undefined {
  if (accessesOf[length].includes(mode) || (base === 'uart' && mode === 'sel')) return undefined;
  const fitting = Object.entries(accessesOf).filter(([, modes]) => modes.includes(mode));
  return `.${mode} needs pstart ${fitting.map(([name]) => name).join(' or ')}, not ${length}`;
}

type Section = 'outside' | 'loads' | 'arithmetic' | 'stores';

/** The section in which each kind must stand, the section that it opens, and the rule in words. */
const places: Record<Instruction['kind'], [Section, Section | undefined, string]> = {
  pstart: ['outside', 'loads', 'pstart must follow the pend of the packet before'],
  load: ['loads', undefined, 'a load must stand between pstart and estart'],
  estart: ['loads', 'arithmetic', 'estart must follow pstart and the loads'],
  arithmetic: ['arithmetic', undefined, 'arithmetic must stand between estart and eend'],
  eend: ['arithmetic', 'stores', 'eend must follow estart and the arithmetic'],
  store: ['stores', undefined, 'a store must stand between eend and pend'],
  pend: ['stores', 'outside', 'pend must follow eend and the stores'],
  branch: ['outside', undefined, 'a branch must stand outside packets'],
  tstart: ['outside', undefined, 'tstart must stand outside packets'],
  tend: ['outside', undefined, 'tend must stand outside packets'],
};

/** What makes a program illegal, and the accesses that can be encoded but not run. */
export function faultsOf(
  program: readonly Instruction[],
  set: OpcodeSet = 'head',
): { errors: Fault[]; obstacles: Fault[] } {
  const [errors, obstacles]: [Fault[], Fault[]] = [[], []];
  const report = (address: number, message: string | undefined) => {
    if (message) errors.push({ address, message });
  };
  const entries = new Set([program.length]);
  let section = 'outside' as Section;
  let packet = { start: 0, length: 'single' as Length, macs: 0, accesses: [] as Access[] };

  for (const [address, instruction] of program.entries()) {
    const [needed, opened = section, rule] = places[instruction.kind];
    if (section === 'outside') entries.add(address);
    else if (address - packet.start === PACKET_WORDS) {
      report(address, `a packet may have ${PACKET_WORDS} words, pstart and pend included`);
    }
    const isPlaced = section === needed;
    section = opened;
    if (instruction.kind === 'pstart')
      packet = { start: address, ...instruction, macs: 0, accesses: [] };
    if (!isPlaced) report(address, rule);
    else if (instruction.kind === 'arithmetic') {
      report(address, arithmeticFault(instruction));
      if (isScalarMac(instruction) && ++packet.macs > 1) {
        report(address, 'a packet may have only one mac into an S register');
      }
    } else if (instruction.kind === 'load' || instruction.kind === 'store') {
      // The thesis's early programs have accesses that do not suit their packets.
      const misfit = lengthFault(instruction, packet.length);
      report(address, accessFault(instruction) ?? (set === 'thesis' ? undefined : misfit));
      const message = misfit ?? obstacleTo(instruction, packet.length, packet.accesses);
      if (message) obstacles.push({ address, message });
      packet.accesses.push(instruction);
    }
  }
  if (section !== 'outside') report(packet.start, 'this packet has no pend');
  program.forEach((instruction, address) => {
    if (instruction.kind === 'branch' && !entries.has(address + instruction.offset)) {
      report(address, 'a branch must lead to a place between packets');
    }
  });
  return { errors, obstacles };
}

/** Why an access cannot run after the `earlier` ones of its packet. */
export function obstacleTo(access: Access, length: Length, earlier: Access[]): string | undefined {
  const { kind, mode, base } = access;
  if (base === 'uart') return undefined;
  const reachesDofs = (of: AccessMode) => of === 'dof' || of === 'fdof' || length === 'ndof';
  if (reachesDofs(mode) && !holdsDofs(base)) {
    return `${base} is an element vector, too short for this access to DOFs`;
  }
  const collides = earlier.some(
    (other) => other.base === base && reachesDofs(other.mode) !== reachesDofs(mode),
  );
  return kind === 'store' && collides
    ? `passes would collide, since this packet uses ${base} both for elements and for DOFs`
    : undefined;
}
