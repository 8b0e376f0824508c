/** Every public call, with each argument in turn replaced by values of other kinds. */
import { describe, expect, it } from 'vitest';
import * as rtl from './index.ts';
import { defineModule, RtlError, Testbench, type Builder, type Wire } from './index.ts';

const counter = defineModule('counter', { a: 4 }, (m, { a }) => {
  const words = m.memory('words', { width: 4, depth: 2 });
  words.write(0, a);
  return { y: m.delay('held', words.read(0), { reset: 0 }) };
});
const outer = defineModule('outer', { a: 4 }, (m, { a }) => m.instance('inner', counter, { a }));
const { trace } = new Testbench(counter);
const blif = '.model top\n.inputs a\n.outputs y\n.names a y\n1 1\n.end';
const yosysJson = { modules: { top: { ports: {} } } };

const strangers = (wire: Wire) => ({
  undefined: undefined,
  null: null,
  wire,
  number: 1,
  NaN: NaN,
  text: 'no such text',
  list: [{}],
  object: { misspelt: {} },
  map: new Map([[0, 1]]),
  function: () => undefined,
  module: counter,
});
type Kind = keyof ReturnType<typeof strangers>;

/** A right argument, and the kinds of stranger that are right in its place too. */
class Argument {
  constructor(
    readonly value: unknown,
    readonly accepts: Kind[],
  ) {}
}
const taking = (value: unknown, ...kinds: Kind[]) => new Argument(value, kinds);
const wire = (value: Wire) => taking(value, 'wire');
const value = (given: unknown, ...kinds: Kind[]) => taking(given, 'wire', 'number', ...kinds);
const number = (given: number, ...kinds: Kind[]) => taking(given, 'number', ...kinds);
const optional = (given: unknown, ...kinds: Kind[]) => taking(given, 'undefined', ...kinds);
const module = taking(counter, 'module');
const shape = value(4);

type Calls = Record<string, unknown[]>;
type Scene = Record<'a' | 'b' | 'bit' | 'block', Wire> & { m: Builder };

const each = (names: string, ...args: unknown[]): Calls =>
  Object.fromEntries(names.split(' ').map((name) => [name, args]));
const square = ({ a, b }: Scene) => rtl.Matrix.from(2, 2, (row) => (row ? a : b));
const engineCalls = () => ({
  poke: ['a', number(1)],
  pokeLanes: ['a', [1]],
  peek: ['y', optional(0)],
  peekLanes: ['y'],
  step: [number(1, 'undefined')],
  reset: [],
});

/** What is called, and a right call of each of its functions. */
const subjects: Record<string, [(scene: Scene) => object, (scene: Scene) => Calls]> = {
  'ridgeline/rtl': [
    () => rtl,
    ({ m, a, b, bit, block }) => ({
      defineModule: ['top', { x: 1 }, () => ({}), optional({ keep: true })],
      ...each('signed addressWidth', number(4)),
      concat: [wire(a), wire(b)],
      ...each('pack', [a, b]),
      mux: [wire(bit), value(a), value(b)],
      select: [wire(bit), [a, b], value(a, 'undefined')],
      chop: [wire(a), number(2), number(2)],
      matchBits: [wire(a), '1?aa'],
      replaceBits: [wire(a), number(1), number(1), value(0)],
      arrayOf: [shape, number(2)],
      struct: [{ x: 1 }],
      demux: [wire(a)],
      priorityMux: [[[bit, a]], value(b)],
      sparseMux: [wire(a), [[3, a]], value(b)],
      ...each('BitSlicedSimulator Interpreter WordSimulator', module, optional({ lanes: 1 })),
      Testbench: [module, optional({ watch: 'all' })],
      toVcd: [trace],
      renderWaves: [trace, optional({ ascii: true })],
      estimateArea: [module, optional({ and: 1 })],
      estimateTiming: [module, optional({ paths: 1 })],
      findPaths: [module, 'a', 'y', optional({ limit: 1 })],
      flatten: [taking(outer, 'module'), optional(() => true, 'function')],
      lowerToGates: [module, optional('nand')],
      ...each('fanOut netlistOf optimize propagateConstants', module),
      ...each('removeDeadLogic shareSubexpressions', module),
      ...each('toFirrtl toVerilog', module, optional({ reset: 'async' })),
      toGraphviz: [module, optional({ flat: true })],
      toVerilogTestbench: [module, trace, optional({ vcd: 'waves.vcd' })],
      fromBlif: [blif, optional({ top: 'top' })],
      fromYosysJson: [yosysJson, optional({ top: 'top' })],
      ...each(
        'rippleAdd carryLookaheadAdd koggeStoneAdd',
        wire(a),
        value(b),
        optional({ carryIn: bit }),
      ),
      carrySaveSum: [[a, b], optional(rtl.rippleAdd)],
      halfAdd: [wire(a), value(b)],
      fullAdd: [wire(a), value(b), value(b)],
      aesCore: ['encrypt'],
      ...each('aesEncrypt aesDecrypt', m, value(block), wire(block)),
      divide: [wire(a), wire(b)],
      Matrix: [[[a]]],
      wallaceMultiply: [wire(a), wire(b), optional(rtl.rippleAdd)],
      sequentialMultiplier: [shape, shape, optional({ bitsPerCycle: 1 })],
      barrelShift: [wire(a), wire(b), { left: bit }],
      ...each('daddaReduce wallaceReduce', [[bit, bit, bit], []]),
      fusedMultiplyAdd: [wire(a), wire(b), wire(b), optional({ width: 4 })],
      sumOfProducts: [[[a, b]], optional([a]), optional({ width: 4 })],
      treeMultiply: [wire(a), wire(b), optional({ width: 4 })],
      treeSum: [[a, b], optional({ width: 4 })],
      RtlError: [],
    }),
  ],
  Builder: [
    ({ m }) => m,
    ({ a, bit }) => ({
      constant: [number(1), shape],
      wire: ['w', shape],
      register: ['r', shape, optional({ reset: 0 })],
      delay: ['d', wire(a), optional({ enable: bit })],
      memory: ['ram', { width: 4, depth: 2 }],
      rom: ['rom', number(4), [0, 1]],
      when: [wire(bit), taking(() => undefined, 'function')],
      probe: ['p', wire(a)],
      assert: [value(bit), optional('it holds', 'text')],
      instance: ['i', module, { a }],
    }),
  ],
  Branches: [
    ({ m, bit }) => m.when(bit, () => undefined),
    ({ bit }) => ({
      elseWhen: [wire(bit), taking(() => undefined, 'function')],
      otherwise: [taking(() => undefined, 'function')],
    }),
  ],
  'Signal and Wire': [
    ({ m }) => m.wire('w', 4),
    ({ b }) => ({
      ...each('assign and or xor add sub addWrap subWrap mul eq ne lt le gt ge shl shr', value(b)),
      ...each('asSigned asUnsigned not negate all any parity toString'),
      ...each('bit truncate resize repeat', number(2)),
      extend: [number(5)],
      split: [number(2, 'undefined')],
      slice: [number(2), number(1)],
      named: ['n'],
    }),
  ],
  'Ram and Rom': [
    ({ m }) => m.memory('ram', { width: 4, depth: 16 }),
    ({ a, bit }) => ({
      read: [value(a)],
      readSync: [value(a), value(bit, 'undefined')],
      write: [value(a), value(a), value(bit, 'undefined')],
    }),
  ],
  Layout: [
    () => rtl.struct({ x: 4 }),
    ({ a }) => ({ unpack: [wire(a)], pack: [{ x: a }], encode: [{ x: 1 }], decode: [number(1)] }),
  ],
  'Matrix statics': [
    () => rtl.Matrix,
    (scene) => ({
      from: [number(1), number(1), () => scene.a],
      unpack: [wire(scene.a), number(1), number(1), shape],
      ...each('hstack vstack', square(scene), square(scene)),
    }),
  ],
  Matrix: [
    square,
    (scene) => ({
      ...each('pack transpose toString'),
      at: [number(0), number(0)],
      with: [number(0), number(0), value(1)],
      block: [number(0), number(0), number(1), number(1)],
      map: [(element: Wire) => element],
      reshape: [number(1), number(4)],
      ...each('add sub mul', value(square(scene))),
      matmul: [square(scene)],
      power: [number(2)],
      ...each('sum min max argmax', optional('rows')),
    }),
  ],
  Interpreter: [() => new rtl.Interpreter(counter), engineCalls],
  WordSimulator: [() => new rtl.WordSimulator(counter), engineCalls],
  BitSlicedSimulator: [() => new rtl.BitSlicedSimulator(counter, { lanes: 1 }), engineCalls],
  Testbench: [
    () => new Testbench(counter),
    () => ({
      step: [optional({ a: 1 }), optional({ y: 0 })],
      run: [{ a: [1] }, optional({ y: [0] }), optional({ stopEarly: true })],
      reset: [],
      inspect: ['held'],
      readMemory: ['words', number(0, 'undefined'), number(1, 'undefined', 'null')],
      writeMemory: ['words', [1], number(0, 'undefined')],
      writeRegister: ['held', number(1)],
    }),
  ],
};

/** Runs `act` in a module's body, and leaves before the checks of a finished module. */
function inScene<Result>(act: (scene: Scene) => Result): Result {
  const done = new Error();
  let result: Result | undefined;
  try {
    defineModule('scene', { a: 4, b: 4, one: 1, block: 128 }, (m, { one, ...wires }) => {
      result = act({ m, bit: one, ...wires });
      throw done;
    });
  } catch (error) {
    if (error !== done) throw error;
  }
  return result!;
}

/** The protected and internal methods, which users do not call. */
const hidden = new Set(
  `constructor address enable pokePlanes peekPlanes broadcast readLane writeInput readOutput clock define`.split(
    ' ',
  ),
);

function functionsOf(subject: object | null): string[] {
  if (!subject || subject === Object.prototype || subject === Function.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(subject)).filter(
    ([name, { value }]) => subject === rtl || (typeof value === 'function' && !hidden.has(name)),
  );
  return [...own.map(([name]) => name), ...functionsOf(Object.getPrototypeOf(subject) as object)];
}

describe.each(Object.entries(subjects))('%s', (_, [subjectOf, callsOf]) => {
  const calls = inScene(callsOf);

  /** How a call ends, with a stranger at one place or none. */
  const outcome = (name: string, place = -1, kind: Kind = 'undefined') =>
    inScene((scene) => {
      const subject = subjectOf(scene) as Record<string, () => unknown>;
      const args = callsOf(scene)[name]!.map((given, at) => {
        if (at === place) return strangers(scene.a)[kind];
        return given instanceof Argument ? given.value : given;
      });
      try {
        if (/^[A-Z]/.test(name)) Reflect.construct(subject[name]!, args);
        else Reflect.apply(subject[name]!, subject, args);
        return 'accepted';
      } catch (error) {
        // The body of a module turns some TypeErrors into advice, which is no check.
        const isCheck = error instanceof RtlError && !(error.cause instanceof TypeError);
        return isCheck ? 'refused' : String(error);
      }
    });

  it('has a call in the table for each of its functions', () => {
    expect(new Set(Object.keys(calls))).toEqual(new Set(functionsOf(inScene(subjectOf))));
  });

  it.each(Object.entries(calls))('%s refuses arguments of a wrong kind', (name, args) => {
    expect(outcome(name)).toBe('accepted');
    const kinds = Object.keys(inScene(({ a }) => strangers(a))) as Kind[];
    const faults = args.flatMap((given, place) =>
      kinds.flatMap((kind) => {
        const result = outcome(name, place, kind);
        const isRight = given instanceof Argument && given.accepts.includes(kind);
        if (result === 'refused' || (result === 'accepted' && isRight)) return [];
        return `${kind} as argument ${place + 1}: ${result}`;
      }),
    );
    expect(faults).toEqual([]);
  });
});
