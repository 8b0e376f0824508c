/** Covers gates with few functions of three inputs, each of which AVX-512 has as one instruction. */
import { isGate, type Instruction } from '../bit-sliced/program.ts';
import type { Reads } from './pressure.ts';

/** The values from which a gate can be computed, in rising order. */
type Cut = readonly number[];

const cutsKept = 10;
const recoveryRounds = 2;
const operandTables = [0xf0, 0xcc, 0xaa];

const functions: Partial<Record<Instruction['op'], (...tables: number[]) => number>> = {
  not: (a) => ~a,
  and: (a, b) => a & b,
  andNot: (a, b) => a & ~b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  select: (select, a, b) => (select & a) | (~select & b),
};

/** What each instruction reads once the gates that remain have absorbed the others. */
export function coverWithTernaries(body: readonly Instruction[]): Reads {
  const cuts = enumerateCuts(body);
  const chosen = cuts.map((candidates) => candidates[0] ?? []);
  const readers = new Int32Array(body.length);
  /** Takes or drops the values of a cut, and counts the functions that come or go with them. */
  function use(cut: Cut, change: 1 | -1): number {
    let count = 0;
    for (const stack = [...cut]; stack.length > 0;) {
      const value = stack.pop()!;
      readers[value]! += change;
      if (readers[value] !== (change > 0 ? 1 : 0) || chosen[value]!.length === 0) continue;
      count++;
      stack.push(...chosen[value]!);
    }
    return count;
  }
  const costOf = (cut: Cut) => (use(cut, 1) + use(cut, -1)) / 2;

  for (const instruction of body) if (!isGate(instruction)) use(instruction.operands, 1);
  for (let round = 0; round < recoveryRounds; round++) {
    cuts.forEach((candidates, gate) => {
      if (candidates.length < 2) return;
      if (readers[gate]! > 0) use(chosen[gate]!, -1);
      const costs = candidates.map(costOf);
      chosen[gate] = candidates[costs.indexOf(Math.min(...costs))]!;
      if (readers[gate]! > 0) use(chosen[gate], 1);
    });
  }

  return body.map((instruction, at) => {
    if (!isGate(instruction)) return instruction.operands;
    return readers[at]! > 0 ? chosen[at] : undefined;
  });
}

/** Each gate's cuts, ranked by the functions under them, with shared ones counted in part. */
function enumerateCuts(body: readonly Instruction[]): Cut[][] {
  const readers = new Int32Array(body.length);
  for (const { operands } of body) for (const value of operands) readers[value]!++;
  const flows = new Float64Array(body.length);
  const flowOf = (cut: Cut) => cut.reduce((sum, value) => sum + flows[value]!, 1);
  const cuts: Cut[][] = [];
  body.forEach((instruction, gate) => {
    if (!isGate(instruction)) return void cuts.push([]);
    let merged: Cut[] = [[]];
    for (const value of instruction.operands) {
      const unions = new Map<string, Cut>();
      for (const left of merged) {
        for (const right of [[value], ...cuts[value]!]) {
          const union = left.concat(right.filter((it) => !left.includes(it)));
          if (union.length <= 3) unions.set(union.sort((a, b) => a - b).join(), union);
        }
      }
      merged = [...unions.values()];
    }
    cuts.push(merged.sort((a, b) => flowOf(a) - flowOf(b)).slice(0, cutsKept));
    flows[gate] = flowOf(merged[0]!) / Math.max(readers[gate]!, 1);
  });
  return cuts;
}

/** Bit `4a + 2b + c` of the table is the gate's value for the operands a, b and c. */
export function tableOf(body: readonly Instruction[], gate: number, operands: Cut): number {
  const tables = new Map(operands.map((value, place) => [value, operandTables[place]!]));
  const cone = new Set([gate]);
  for (const value of cone) {
    for (const operand of body[value]!.operands) if (!tables.has(operand)) cone.add(operand);
  }
  for (const value of [...cone].sort((a, b) => a - b)) {
    const { op, operands: inputs } = body[value]!;
    tables.set(value, functions[op]!(...inputs.map((input) => tables.get(input)!)));
  }
  return tables.get(gate)! & 0xff;
}
