import type { NativeSource } from '../native/library.ts';
import { slotBytes, type Block, type Plan, type Routine } from './plan.ts';
import { isLeaf, isTerm } from './schedule.ts';
import type { Term } from './terms.ts';

type Computed = Exclude<Term['kind'], 'constant' | 'load'>;

/** Every operand is a `uint64_t`. Shifts count modulo 64, as in WebAssembly. */
const expressions: Record<Computed, (...operands: string[]) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  mul_high_u: (a, b) => `(unsigned __int128)${a} * ${b} >> 64`,
  mul_high_s: (a, b) => `(__int128)(int64_t)${a} * (int64_t)${b} >> 64`,
  and: (a, b) => `${a} & ${b}`,
  or: (a, b) => `${a} | ${b}`,
  xor: (a, b) => `${a} ^ ${b}`,
  shl: (a, b) => `${a} << (${b} & 63)`,
  shr_u: (a, b) => `${a} >> (${b} & 63)`,
  shr_s: (a, b) => `(int64_t)${a} >> (${b} & 63)`,
  eq: (a, b) => `${a} == ${b}`,
  lt_u: (a, b) => `${a} < ${b}`,
  lt_s: (a, b) => `(int64_t)${a} < (int64_t)${b}`,
  popcnt: (a) => `__builtin_popcountll(${a})`,
  select: (condition, a, b) => `${condition} ? ${a} : ${b}`,
};

/** C with the entries of `toWasm`. */
export function toC(plan: Plan): NativeSource {
  const definitions: string[] = [];
  const callsOf = ({ functions, spills }: Routine) =>
    functions.map((block) => {
      const name = `part${definitions.length}`;
      const body = bodyOf(block, spills);
      definitions.push(`static __attribute__((noinline)) void ${name}(uint64_t *s) {\n${body}\n}`);
      return `${name}((uint64_t *)memory);`;
    });
  const stateBytes = plan.stateSlots * slotBytes;
  const entries = {
    settle: callsOf(plan.settle),
    edge: [
      ...callsOf(plan.edge),
      `__builtin_memcpy(memory, memory + ${stateBytes}, ${stateBytes});`,
    ],
    edge_and_settle: ['edge(memory, arguments);', 'settle(memory, arguments);'],
  };
  for (const [name, calls] of Object.entries(entries)) {
    const head = `static void ${name}(uint8_t *memory, const uint32_t *arguments)`;
    definitions.push(`${head} {\n${calls.join('\n')}\n}`);
  }
  // -O2 takes twice as long to compile, and gains a twentieth.
  return { code: definitions.join('\n'), entries: Object.keys(entries), flags: ['-O1'] };
}

function bodyOf(block: Block, spills: Routine['spills']): string {
  const locals = new Map<Term, string>();
  const slotAt = (slot: bigint | number, index?: Term): string =>
    index ? `s[${slot} + ${operand(index)}]` : `s[${slot}]`;
  const operand = (term: Term): string =>
    isLeaf(term) ? expression(term) : (locals.get(term) ?? slotAt(spills.get(term)!));

  function expression({ kind, args, value }: Term): string {
    if (kind === 'constant') return `${value}ull`;
    return kind === 'load' ? slotAt(value, args[0]) : expressions[kind](...args.map(operand));
  }

  function statement(item: Block[number]): string {
    if ('body' in item) {
      const test = `${item.expected ? '' : '!'}${operand(item.condition)}`;
      return `if (${test}) {\n${item.body.map(statement).join('\n')}\n}`;
    }
    if (!isTerm(item)) return `${slotAt(item.slot, item.index)} = ${operand(item.value)};`;
    const assignment = `t${locals.size} = ${expression(item)};`;
    locals.set(item, `t${locals.size}`);
    return spills.has(item) ? `${slotAt(spills.get(item)!)} = ${assignment}` : assignment;
  }

  const statements = block.map(statement);
  const declarations = [...locals.values()].map((name) => `uint64_t ${name};`);
  return [declarations.join(' '), ...statements].join('\n');
}
