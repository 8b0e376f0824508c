import { executable } from '../designs/topopt/isa/assemble.ts';
import { disassemble } from '../designs/topopt/isa/disassemble.ts';
import { encode } from '../designs/topopt/isa/encoding.ts';
import {
  type Access,
  type Arithmetic,
  bases,
  type Comparison,
  comparisons,
  fileOfAccess,
  filesOf,
  type Instruction,
  isScalarMac,
  isUnary,
  type Length,
  lengths,
  opcodes,
  type Operation,
  registerCounts,
  type RegisterFile,
} from '../designs/topopt/isa/instruction.ts';
import { accessesOf, isLoadOnly, modesOf, obstacleTo } from '../designs/topopt/isa/legality.ts';
import { type Grid, memoryWords } from '../designs/topopt/memory-map.ts';
import { type Machine, parametersSchema, wordBits } from '../designs/topopt/parameters.ts';
import { type Random, seededRandom, shuffled } from '../common/random.ts';

export function machineFor(grid: Grid, parameters: Partial<Machine> = {}): Machine {
  return { ...parametersSchema.parse(parameters), grid };
}

const below = (random: Random, bound: number) => Math.floor(random() * bound);
const pick = <Item>(random: Random, items: readonly Item[]) => items[below(random, items.length)]!;

/** Mostly words near 1, which survive arithmetic; also any magnitude, and the corner cases. */
export function randomWord(machine: Machine, random: Random): bigint {
  const width = wordBits(machine);
  const [one, lowest] = [1n << BigInt(machine.fraction_bits), -(1n << BigInt(width - 1))];
  const kind = random();
  if (kind < 0.1) return pick(random, [0n, 0n, 1n, -1n, one, -one, one / 2n, lowest, ~lowest]);
  const bits = (BigInt(below(random, 2 ** 32)) << 32n) | BigInt(below(random, 2 ** 32));
  return BigInt.asIntN(kind < 0.3 ? 1 + below(random, width) : machine.fraction_bits + 2, bits);
}

/** Counts a loop's turns, so nothing else writes it. */
const COUNTER = registerCounts.s - 1;

/** Few registers, so that instructions depend on each other. */
function randomRegister(random: Random, file: RegisterFile): number {
  return below(random, random() < 0.7 ? 3 : Math.min(registerCounts[file], COUNTER));
}

function randomArithmetic(random: Random): Arithmetic {
  const operation = pick(random, Object.keys(opcodes) as Operation[]);
  const shape = { kind: 'arithmetic', operation, mode: pick(random, modesOf(operation)) } as const;
  const files = filesOf(shape);
  const [rd, rs1, rs2] = [files.rd, files.rs1, files.rs2].map((file) =>
    randomRegister(random, file),
  ) as [number, number, number];
  if (isUnary(shape)) return { ...shape, rd, rs1, rs2: 0 };
  if (files.rs1 !== 's' || random() < 0.5) return { ...shape, rd, rs1, rs2 };
  return { ...shape, rd, rs1: 0, rs2, immediate: below(random, 2048) - 1024 };
}

function randomAccesses(
  random: Random,
  kind: Access['kind'],
  length: Length,
  earlier: Access[] = [],
): Access[] {
  // Few vectors, so that passes read what earlier ones stored.
  const choices = random() < 0.6 ? (['x', 'u', 'u', 'uart'] as const) : bases;
  const modes = accessesOf[length].filter((mode) =>
    kind === 'load' ? mode !== 'fdof' : !isLoadOnly(mode),
  );
  const uartModes: Access['mode'][] =
    kind === 'store' ? ['sel', ...modes.filter((mode) => mode === 'vec')] : [];
  const accesses: Access[] = [];
  for (let tries = below(random, 6); tries > 0; tries--) {
    const base = pick(random, choices);
    const allowed = base === 'uart' ? uartModes : modes;
    if (allowed.length === 0) continue;
    const mode = pick(random, allowed);
    const access = { kind, mode, base, register: randomRegister(random, fileOfAccess(mode)) };
    if (!obstacleTo(access, length, [...earlier, ...accesses])) accesses.push(access);
  }
  return accesses;
}

function packet(
  length: Length,
  loads: Access[],
  arithmetic: Arithmetic[],
  stores: Access[],
): Instruction[] {
  return [
    { kind: 'pstart', length },
    ...loads,
    { kind: 'estart' },
    ...arithmetic,
    { kind: 'eend' },
    ...stores,
    { kind: 'pend' },
  ];
}

function randomPacket(random: Random, length: Length): Instruction[] {
  const drawn = Array.from({ length: below(random, 7) }, () => randomArithmetic(random));
  // A pass over whole slots for every element would take most of a simulation's time.
  const arithmetic = drawn.filter(
    (each, index) =>
      (!isScalarMac(each) || index === drawn.findIndex(isScalarMac)) &&
      (length !== 'nelemstep' ||
        !each.mode.endsWith('v') ||
        (each.mode !== 'kv' && random() < 0.2)),
  );
  const loads = randomAccesses(random, 'load', length);
  return packet(length, loads, arithmetic, randomAccesses(random, 'store', length, loads));
}

/** The packet as it is, or skipped by a branch, run twice by a loop, or timed. */
function randomControl(random: Random, body: Instruction[]): Instruction[] {
  const count = (rs2: number, immediate: number) =>
    packet(
      'single',
      [],
      [{ kind: 'arithmetic', operation: 'add', mode: 'ss', rd: COUNTER, rs1: 0, rs2, immediate }],
      [],
    );
  switch (below(random, 8)) {
    case 0:
    case 1: {
      const comparison = pick(random, Object.keys(comparisons) as Comparison[]);
      const [rs1, rs2] = [randomRegister(random, 's'), randomRegister(random, 's')];
      return [{ kind: 'branch', comparison, rs1, rs2, offset: body.length + 1 }, ...body];
    }
    case 2: {
      const turn = [...body, ...count(COUNTER, -1)];
      return [
        ...count(0, 2),
        ...turn,
        { kind: 'branch', comparison: 'blt', rs1: 0, rs2: COUNTER, offset: -turn.length },
      ];
    }
    case 3:
      return [{ kind: 'tstart', action: 'run' }, ...body, { kind: 'tend' }];
    case 4:
      return [{ kind: 'tstart', action: pick(random, ['run', 'clear'] as const) }, ...body];
    default:
      return body;
  }
}

/** Sends every V and X register of every thread to memory or the uart, where tests can see it. */
function exposeRegisters(): Instruction[] {
  const store = (mode: Access['mode'], register: number, base: Access['base']): Access => ({
    kind: 'store',
    mode,
    register,
    base,
  });
  const slots = (['z', 'p', 'q', 'invd'] as const).map((base, slot) => store('vec', slot, base));
  const sums = Array.from({ length: registerCounts.x }, (_, x): Arithmetic[] => [
    { kind: 'arithmetic', operation: 'red', mode: 'xx', rd: COUNTER, rs1: x, rs2: x },
    { kind: 'arithmetic', operation: 'add', mode: 'sx', rd: x, rs1: COUNTER, rs2: x },
  ]);
  return [
    ...packet('ndof', [], [], slots),
    ...packet(
      'double',
      [],
      sums.flat(),
      sums.map((_, x) => store('sel', x, 'uart')),
    ),
  ];
}

/** A legal program that ends, with a packet of each length, and a memory to run it on. */
export function randomProgram(machine: Machine, seed: number) {
  const random = seededRandom(seed);
  const load = (mode: Access['mode'], register: number, base: Access['base']): Access => ({
    kind: 'load',
    mode,
    register,
    base,
  });
  const preloads = [
    load('dof', 0, 'f'),
    load('dof', 1, 'r'),
    load('elem', 0, 'dc'),
    load('elem', 1, 'dv'),
  ];
  const program = [
    ...packet('nelemdof', preloads, [], []),
    ...shuffled(Object.keys(lengths) as Length[], random).flatMap((length) =>
      randomControl(random, randomPacket(random, length)),
    ),
    ...exposeRegisters(),
  ];
  const source = disassemble(program.map((instruction) => encode(instruction)));
  const memory = BigInt64Array.from({ length: memoryWords(machine.grid) }, () =>
    randomWord(machine, random),
  );
  return { source, words: executable(source), memory };
}
