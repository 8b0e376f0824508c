import { addressWidth, mux, type Builder, type Wire } from '../../../rtl/index.ts';
import { opcodes, operandModes, registerCounts } from '../isa/instruction.ts';
import { ELEMENT_DOFS } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import { divisionTiming } from './division.ts';
import { chunksOf } from './element.ts';
import { anyOf, counter, decoder, field, weightedSum, type Bundle } from './wires.ts';

export const ROW_BITS = addressWidth(ELEMENT_DOFS);
export const REGISTER_BITS = addressWidth(registerCounts.s);

/** Where a beat's result goes. With no file set, it goes nowhere. */
export type Destination = Bundle<'toV' | 'toX' | 'toS' | 'rd' | 'row' | 'reduces'>;

/** The beats that are reading their operands, computing and writing. */
type InFlight = Record<'reading' | 'computing' | 'writing', Destination>;

type Source = Bundle<'inV' | 'inX' | 'inS' | 'register' | 'row'>;

/**
 * A V row is read as its beat issues, so it waits until every write to it is done. X and S registers
 * are read a cycle later and forwarded, unless the value has yet to pass the adder tree.
 */
function mustWait(source: Source, { reading, computing, writing }: InFlight): Wire {
  const writesRow = ({ toV, rd, row }: Destination) =>
    toV.and(source.inV, rd.eq(source.register), row.eq(source.row));
  const writesRegister = ({ toX, toS, rd }: Destination) =>
    toX.and(source.inX).or(toS.and(source.inS)).and(rd.eq(source.register));
  return anyOf([
    ...[reading, computing, writing].map(writesRow),
    writesRegister(reading),
    writesRegister(computing).and(computing.reduces),
  ]);
}

/**
 * Breaks the instruction `word` into beats of P operations, and issues one in each cycle without a
 * hazard. Vector instructions take a beat for each row of the `active` vectors, `mac.kv` 24.
 */
export function issue(
  m: Builder,
  machine: Machine,
  { word, isPending, active }: Bundle<'word' | 'isPending' | 'active'>,
  inFlight: InFlight,
) {
  const { pes } = machine;
  const chunks = chunksOf(machine);
  const is = decoder(field(word, 'code'), opcodes);
  const inMode = decoder(field(word, 'mode'), operandModes);
  const isMatrix = inMode('kv');
  const isVector = inMode('vv', 'xv', 'sv', 'kv');
  const totals = is('mac').and(isMatrix.not());

  const valid = m.wire('issuing', 1);
  const stepsRow = valid.and(isVector);
  const chunk = counter(m, 'chunk', chunks, stepsRow);
  const stepsColumn = stepsRow.and(isMatrix, chunk.isLast);
  const lane = counter(m, 'column_lane', pes, stepsColumn);
  const source = counter(m, 'column_chunk', chunks, stepsColumn.and(lane.isLast));
  const isFinal = isMatrix.not().or(lane.isLast.and(source.isLast));
  const endsVector = chunk.isLast.and(isFinal);
  const vector = counter(m, 'vector', pes, stepsRow.and(endsVector), active.subWrap(1));
  const isLast = isVector.not().or(endsVector.and(vector.isLast));
  const rowOf = (part: Wire) => weightedSum(ROW_BITS, [vector.value, chunks], [part, 1]);
  const row = rowOf(chunk.value);

  const isImmediate = field(word, 'flag');
  const a: Source = {
    inV: inMode('vv', 'kv'),
    inX: inMode('xv', 'xx'),
    inS: inMode('sv', 'sx', 'ss').and(isImmediate.not()),
    register: field(word, 'rs1'),
    row: rowOf(mux(isMatrix, source.value, chunk.value)),
  };
  const isBinary = is('abs', 'nez').not();
  const b: Source = {
    inV: inMode('vv', 'xv', 'sv').and(isBinary),
    inX: inMode('xx', 'sx').and(isBinary),
    inS: inMode('ss').and(isBinary),
    register: field(word, 'rs2'),
    row,
  };

  // A division's rows follow at the divider's pace, and the next instruction awaits their results.
  const { latency, interval } = divisionTiming(machine);
  const pause = m.register('pause', addressWidth(latency + 3), { reset: 0 });
  const isPaused = pause.any();
  const divides = valid.and(is('div'));
  m.when(divides, () =>
    pause.assign(mux(isLast, m.constant(latency + 2, pause.width), interval - 1)),
  ).elseWhen(isPaused, () => pause.assign(pause.subWrap(1)));
  valid.assign(isPending.and(isPaused.or(mustWait(a, inFlight), mustWait(b, inFlight)).not()));

  const reduces = is('red');
  const rd = field(word, 'rd');
  const destination: Destination = {
    toV: valid.and(isVector, reduces.or(totals).not(), isFinal),
    toX: valid.and(mux(reduces, isVector.and(chunk.isLast), inMode('xx', 'sx'))),
    toS: valid.and(mux(reduces, isVector.not(), inMode('ss')), rd.any()),
    reduces: valid.and(reduces),
    rd,
    row,
  };
  const column = weightedSum(ROW_BITS, [source.value, pes], [lane.value, 1]);
  return {
    a,
    b,
    destination,
    isPaused,
    finishes: valid.and(isLast),
    /** The row and the column of KE are `chunk`·P + the PE's number, and `column`. */
    matrix: { chunk: chunk.value, column },
    operands: {
      isImmediate,
      immediate: field(word, 'immediate'),
      aIsScalar: a.inS.or(isImmediate),
      aIsCommon: inMode('vv', 'xx').not(),
      commonLane: mux(isMatrix, lane.value, vector.value),
      bIsStiffness: isMatrix,
    },
    operation: { valid: valid.asUnsigned(), divides, opcode: field(word, 'code') },
    sums: {
      turnsRing: valid.and(isMatrix),
      accumulates: valid.and(isMatrix, column.any()),
      continues: chunk.value.any(),
      totals: valid.and(totals),
      vector: vector.value,
    },
  };
}
