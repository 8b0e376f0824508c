import { isGate, type Address, type Call, type Code } from '../bit-sliced/program.ts';
import type { Instruction, MemoryAccess, Routine } from '../bit-sliced/program.ts';
import { addressWidth } from '../../ir/module.ts';
import { relievePressure } from './pressure.ts';
import { coverWithTernaries, tableOf } from './ternary.ts';

/** What the C is written for. Without `ternary` it is portable, and as wide as `bytes` says. */
export interface VectorUnit {
  readonly bytes: 16 | 32 | 64;
  readonly ternary: boolean;
}

/** C with the type `vector`, `any(vector)`, and a function of the frame for each of `entries`. */
export function translate(entries: Readonly<Record<string, Code>>, unit: VectorUnit): string {
  const functions = [prelude(unit)];
  const names = new Map<Code | string, string>();
  function nameOf(routine: Routine): string {
    const key = routine.kind === 'code' ? routine : JSON.stringify(routine);
    if (!names.has(key)) {
      const [parameters, body] =
        routine.kind === 'code'
          ? [routine.parameters, translateCode(routine, unit, nameOf)]
          : [4, translateAccess(routine)];
      const name = `routine${names.size}`;
      const list = Array.from({ length: parameters }, (_, base) => `vector *p${base}`).join(', ');
      functions.push(`static __attribute__((noinline)) void ${name}(${list}) {\n${body}\n}`);
      names.set(key, name);
    }
    return names.get(key)!;
  }
  const aliases = Object.entries(entries).map(([name, code]) => `#define ${name} ${nameOf(code)}`);
  return [...functions, ...aliases].join('\n');
}

/** Builtins stand in for `immintrin.h`, which takes longer to read than a design to compile. */
function prelude({ bytes, ternary }: VectorUnit): string {
  const parts = Array.from({ length: bytes / 8 }, (_, part) => `((parts)value)[${part}]`);
  const any = ternary
    ? `__builtin_ia32_cmpd${8 * bytes}_mask(value, (vector){0}, 4, -1)`
    : parts.join(' | ');
  return `
typedef int32_t vector __attribute__((vector_size(${bytes})));
typedef uint64_t parts __attribute__((vector_size(${bytes})));
#define ternary(a, b, c, table) __builtin_ia32_pternlogd${8 * bytes}_mask(a, b, c, table, -1)
#define select(mask, a, b) (((mask) & (a)) | (~(mask) & (b)))
static inline __attribute__((always_inline)) int any(vector value) { return (${any}) != 0; }

/* Each round serves all lanes that share the address of one that is still to do. */
static void access_memory(vector *words, vector *address, vector *enable, vector *data,
                          int writes, uint32_t width, uint32_t depth, uint32_t address_width) {
  for (vector pending = *enable; any(pending);) {
    uint32_t part = 0, word = 0;
    while (!pending[part]) part++;
    int lane = __builtin_ctz(pending[part]);
    vector served = pending;
    for (uint32_t plane = 0; plane < address_width; plane++) {
      int32_t bit = ((int32_t *)(address + plane))[part] >> lane & 1;
      word |= (uint32_t)bit << plane;
      served &= address[plane] ^ (bit - 1);
    }
    vector *stored = words + (word < depth ? word : depth + writes) * width;
    vector *from = writes ? data : stored, *to = writes ? stored : data;
    for (uint32_t plane = 0; plane < width; plane++) to[plane] = select(served, from[plane], to[plane]);
    pending &= ~served;
  }
}`;
}

function translateAccess({ kind, width, depth }: MemoryAccess): string {
  const shape = [Number(kind === 'write'), width, depth, addressWidth(depth)];
  return `access_memory(p0, p1, p2, p3, ${shape.join(', ')});`;
}

function translateCode(
  { body }: Code,
  unit: VectorUnit,
  nameOf: (routine: Routine) => string,
): string {
  const reads = unit.ternary ? coverWithTernaries(body) : body.map(({ operands }) => operands);
  const order = relievePressure(body, reads);
  const lastReader = new Int32Array(body.length);
  for (const at of order) for (const value of reads[at]!) lastReader[value] = at;

  const place = ({ base, offset }: Address) => `p${base}[${offset}]`;
  const names = (values: readonly number[]) => values.map((value) => `v${value}`);
  const lines: string[] = [];
  for (let step = 0; step < order.length; step++) {
    const at = order[step]!;
    const instruction = body[at]!;
    const define = (value: string) => lines.push(`vector v${at} = ${value};`);
    if (unit.ternary && isGate(instruction)) {
      // The instruction overwrites its first operand, which had best be one that is done with.
      const isDying = (value: number) => Number(lastReader[value] === at);
      const operands = reads[at]!.toSorted((left, right) => isDying(right) - isDying(left));
      const [a = '', b = a, c = b] = names(operands);
      define(`ternary(${a}, ${b}, ${c}, ${tableOf(body, at, operands)})`);
      continue;
    }
    const [a = '', b = '', c = ''] = names(instruction.operands);
    switch (instruction.op) {
      case 'call': {
        const calls = [instruction];
        while (isAlike(instruction, body[order[step + 1]!]))
          calls.push(body[order[++step]!] as Call);
        lines.push(translateCalls(nameOf(instruction.routine), calls));
        break;
      }
      case 'if':
        lines.push(`if (any(${a})) {`);
        break;
      case 'end':
        lines.push('}');
        break;
      case 'store':
        lines.push(`${place(instruction.address)} = ${a};`);
        break;
      case 'load':
        define(place(instruction.address));
        break;
      default:
        define(gateExpressions[instruction.op](a, b, c));
    }
  }
  return lines.join('\n');
}

const gateExpressions = {
  zero: () => '{0}',
  not: (a: string) => `~${a}`,
  and: (a: string, b: string) => `${a} & ${b}`,
  andNot: (a: string, b: string) => `${a} & ~${b}`,
  or: (a: string, b: string) => `${a} | ${b}`,
  xor: (a: string, b: string) => `${a} ^ ${b}`,
  select: (a: string, b: string, c: string) => `select(${a}, ${b}, ${c})`,
};

function isAlike({ routine, args }: Call, other: Instruction | undefined): boolean {
  if (other?.op !== 'call' || other.routine !== routine) return false;
  return args.every(({ base }, at) => base === other.args[at]!.base);
}

/** A loop over a table, so that a thousand instances take no longer to compile than one. */
function translateCalls(name: string, calls: readonly Call[]): string {
  const call = (offsetOf: (place: number) => string) =>
    `${name}(${calls[0]!.args.map(({ base }, place) => `p${base} + ${offsetOf(place)}`).join(', ')});`;
  const rows = calls.map(({ args }) => args.map(({ offset }) => String(offset)));
  if (rows.length === 1) return call((place) => rows[0]![place]!);
  return `{
static const uint32_t offsets[][${rows[0]!.length}] = {${rows.map((row) => `{${row.join()}}`).join()}};
for (uint32_t at = 0; at < ${rows.length}; at++) ${call((place) => `offsets[at][${place}]`)}
}`;
}
