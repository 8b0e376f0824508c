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
import { ELEMENT_DOFS, vectorStart } from '../layout.ts';
import type { Machine } from '../parameters.ts';
import { type Datapath, OVERFLOWS_AT } from './datapath.ts';
import { NOWHERE, type Pass } from './passes.ts';
import type { Places } from './places.ts';

export type Step = (pass: Pass) => void;

export interface Context {
  machine: Machine;
  datapath: Datapath<unknown>;
  places: Places;
  /** Transmits the word at this place. */
  send: (place: number) => void;
  thread: number;
  length: Length;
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
  const isLoad = kind === 'load';
  return (pass) => {
    const indices = pass.indices[mode]!;
    for (let word = 0; word < indices.length; word++) {
      const [inRegister, inMemory] = [2 * (first + word), 2 * (start + indices[word]!)];
      if (indices[word] !== NOWHERE) {
        const from = isLoad ? inMemory : inRegister;
        const to = isLoad ? inRegister : inMemory;
        halves[to] = halves[from]!;
        halves[to + 1] = halves[from + 1]!;
      } else if (isLoad) halves[inRegister] = halves[inRegister + 1] = 0;
    }
  };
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
