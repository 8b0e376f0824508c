/** Each instruction of a packet, as a function that carries it out for one pass. */
import {
  type Access,
  type Arithmetic,
  fileOfAccess,
  filesOf,
  isScalarMac,
  isUnary,
  type Length,
} from '../isa/instruction.ts';
import { ELEMENT_DOFS, vectorStart } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { type Datapath, OVERFLOWS_AT } from './datapath.ts';
import { NOWHERE, type Pass } from './passes.ts';
import type { Places } from './places.ts';

type Step = (pass: Pass) => void;

export interface Context {
  machine: Machine;
  datapath: Datapath<unknown>;
  places: Places;
  /** Transmits the word at this place. */
  send: (place: number) => void;
  thread: number;
  length: Length;
}

function gather(halves: Int32Array, register: number, vector: number, indices: Int32Array): void {
  for (let word = 0, to = 2 * register; word < indices.length; word++, to += 2) {
    const index = indices[word]!;
    halves[to] = index === NOWHERE ? 0 : halves[2 * (vector + index)]!;
    halves[to + 1] = index === NOWHERE ? 0 : halves[2 * (vector + index) + 1]!;
  }
}

function scatter(halves: Int32Array, register: number, vector: number, indices: Int32Array): void {
  for (let word = 0, from = 2 * register; word < indices.length; word++, from += 2) {
    const index = indices[word]!;
    if (index === NOWHERE) continue;
    halves[2 * (vector + index)] = halves[from]!;
    halves[2 * (vector + index) + 1] = halves[from + 1]!;
  }
}

export function accessStep({ kind, mode, register, base }: Access, context: Context): Step {
  const { machine, datapath, places, thread, send } = context;
  const first = places.register(thread, fileOfAccess(mode), register);
  if (base === 'uart') {
    if (mode === 'sel') return () => send(first);
    return (pass) => {
      for (const [word, index] of pass.indices.vec!.entries()) {
        if (index !== NOWHERE) send(first + word);
      }
    };
  }
  const { halves } = datapath;
  const start = places.memory + vectorStart(machine.grid, base);
  const move = kind === 'load' ? gather : scatter;
  return (pass) => move(halves, first, start, pass.indices[mode]!);
}

export function destinationOf(
  instruction: Arithmetic,
  { places, thread }: Pick<Context, 'places' | 'thread'>,
): number {
  const file = filesOf(instruction).rd;
  return file === 's' && instruction.rd === 0
    ? places.discarded
    : places.register(thread, file, instruction.rd);
}

export function arithmeticStep(instruction: Arithmetic, context: Context): Step {
  const { datapath, places, thread } = context;
  const { immediate, rs1, rs2 } = instruction;
  const files = filesOf(instruction);
  const step = stepOn(instruction, context, {
    to: destinationOf(instruction, context),
    a: immediate === undefined ? places.register(thread, files.rs1, rs1) : places.immediate,
    aStep: Number(files.rs1 === files.rs2),
    b: places.register(thread, files.rs2, isUnary(instruction) ? 0 : rs2),
  });
  if (immediate === undefined) return step;
  return (pass) => {
    datapath.setImmediate(places.immediate, immediate);
    step(pass);
  };
}

interface Operands {
  to: number;
  a: number;
  aStep: number;
  b: number;
}

function stepOn(instruction: Arithmetic, context: Context, operands: Operands): Step {
  const { machine, datapath, places, length } = context;
  const { operation, mode } = instruction;
  const { to, a, aStep, b } = operands;
  const { halves } = datapath;
  const dot = (result: number, left: number, right: number, count: number) => {
    datapath.accumulate(places.sum, left, 1, right, count);
    datapath.settle(result, places.sum);
  };

  if (isScalarMac(instruction)) {
    return ({ active }) =>
      datapath.accumulate(places.packetSum, a, aStep, b, active * ELEMENT_DOFS);
  }
  if (operation === 'mac') {
    return ({ active, colour }) => {
      for (let vector = 0; vector < active * ELEMENT_DOFS; vector += ELEMENT_DOFS) {
        datapath.multiplyByStiffness(to + vector, a + vector, colour);
      }
    };
  }
  if (operation === 'red') {
    if (mode === 'xx') return () => dot(to, a, b, machine.pes);
    return ({ active }) => {
      halves.fill(0, 2 * to, 2 * (to + machine.pes));
      for (let lane = 0; lane < active; lane++) {
        dot(to + lane, a + lane * ELEMENT_DOFS, b + lane * ELEMENT_DOFS, ELEMENT_DOFS);
      }
    };
  }

  const apply = datapath.elementwise[operation];
  if (mode === 'ss') return () => apply(to, a, 0, b, 1);
  if (mode === 'xv') {
    return ({ active }) => {
      for (let lane = 0; lane < active; lane++) {
        apply(to + lane * ELEMENT_DOFS, a + lane, 0, b + lane * ELEMENT_DOFS, ELEMENT_DOFS);
      }
    };
  }
  if (mode === 'vv' || mode === 'sv')
    return ({ active }) => apply(to, a, aStep, b, active * ELEMENT_DOFS);
  return ({ active }) => {
    const counted = length === 'nelemdof' ? active : machine.pes;
    apply(to, a, aStep, b, counted);
    if (counted === machine.pes) return;
    const overflows = halves.slice(2 * OVERFLOWS_AT, 2 * OVERFLOWS_AT + 2);
    apply(to + counted, a + counted * aStep, aStep, b + counted, machine.pes - counted);
    halves.set(overflows, 2 * OVERFLOWS_AT);
  };
}
