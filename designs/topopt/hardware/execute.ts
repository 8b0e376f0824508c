import { mux, pack, type Builder, type Wire } from '../../../rtl/index.ts';
import { IMMEDIATE_FRACTION_BITS } from '../isa/instruction.ts';
import { wordBits, type Machine } from '../parameters.ts';
import { divide } from './division.ts';
import { aluControls, arithmeticUnit, chunksOf, operandPicker, reducer } from './element.ts';
import type { PacketBuffer } from './fetch.ts';
import { issue, REGISTER_BITS, ROW_BITS, type Destination } from './issue.ts';
import { multiplier } from './multiplier.ts';
import type { Pass } from './passes.ts';
import { laneSelector, type FileOutputs, type OperandPorts } from './register-files.ts';
import { stiffnessTable } from './stiffness-table.ts';
import { choose, mapBundle, muxBundle, range, stage, wires, type Bundle } from './wires.ts';

interface Surroundings {
  packet: PacketBuffer;
  pass: Pass;
  /** The last cycle of a turn, and of a packet. */
  turnEnds: Wire;
  packetEnds: Wire;
  v: FileOutputs;
  x: FileOutputs;
  s: Bundle<'a' | 'b'>;
}

/** Runs a pass's arithmetic. A beat is issued, reads its operands, computes and writes: a cycle each. */
export function executeStage(m: Builder, machine: Machine, around: Surroundings) {
  const { packet, pass } = around;
  const index = m.register('executed', packet.arithmetic.width);
  const isPending = pass.valid.and(index.lt(packet.arithmetic));
  const word = packet.read(packet.loads.addWrap(index));

  const shape = { toV: 1, toX: 1, toS: 1, reduces: 1, rd: REGISTER_BITS, row: ROW_BITS };
  const issued = wires(m, 'issued', shape);
  const reading = stage(m, 'reading', issued.outputs);
  const computing = stage(m, 'computing', reading);
  const computed = wires(m, 'computed', shape);
  const writing = stage(m, 'writing', computed.outputs);
  const inFlight = { reading, computing, writing };
  const beat = issue(m, machine, { word, isPending, active: pass.active }, inFlight);
  issued.assign(beat.destination);
  m.when(around.turnEnds, () => index.assign(0)).elseWhen(beat.finishes, () =>
    index.assign(index.addWrap(1)),
  );

  const read = stage(m, 'reading', beat.operation);
  const compute = stage(m, 'computing', read);
  const sums = stage(m, 'writing', stage(m, 'computing', stage(m, 'reading', beat.sums)));
  const [a, b] = [stage(m, 'source_a', beat.a), stage(m, 'source_b', beat.b)];
  const { results, ringSums, divided } = matrixUnit(m, machine, around, {
    beat,
    sources: { a, b },
    isReading: read.valid,
    compute,
    sums,
    writing,
  });
  computed.assign(afterDivision(m, computing, compute.divides, divided));

  const reduced = m.instance('reducer', reducer(machine), {
    results: pack(results),
    reduces: writing.reduces,
    continues: sums.continues,
    totals: sums.totals,
    clearsTotal: packet.isFilling,
  });
  // Without a `mac`, the packet's total goes to s0.
  const totalRegister = m.register('total_register', REGISTER_BITS);
  m.when(packet.isFilling, () => totalRegister.assign(0)).elseWhen(sums.totals, () =>
    totalRegister.assign(writing.rd),
  );

  const { thread } = pass;
  const target = { register: writing.rd, row: writing.row };
  const source = ({ inV, register, row }: typeof a) => ({
    enable: inV.and(beat.operation.valid),
    register,
    row,
  });
  const v: OperandPorts = {
    thread,
    a: source(beat.a),
    b: source(beat.b),
    write: { ...target, enables: results.map(() => writing.toV), words: ringSums },
  };
  // `red.vv` fills one lane for each vector, and clears the others with the first.
  const isOwn = results.map((_, lane) => sums.vector.eq(lane));
  const writesAll = writing.reduces.not().or(isOwn[0]!);
  const x: OperandPorts = {
    thread,
    a: source(a),
    b: source(b),
    write: {
      ...target,
      enables: isOwn.map((own) => writing.toX.and(writesAll.or(own))),
      words: results.map((result, lane) =>
        mux(writing.reduces, mux(isOwn[lane]!, reduced.sum, 0), result),
      ),
    },
  };
  const scalar = mux(writing.reduces, reduced.sum, results[0]!);
  return {
    v,
    x,
    s: {
      addressA: a.register,
      addressB: b.register,
      write: writing.toS.or(around.packetEnds),
      address: mux(writing.toS, writing.rd, totalRegister),
      data: mux(writing.toS, scalar, reduced.total),
    },
    isBusy: isPending.or(read.valid, compute.valid, beat.isPaused),
  };
}

/** The destination of what is computed now. A division's rows come back later, and in order. */
function afterDivision(m: Builder, computing: Destination, starts: Wire, ends: Wire): Destination {
  const { row, ...rest } = computing;
  const division = stage(m, 'division', rest, starts);
  const nextRow = m.register('division_row', ROW_BITS);
  m.when(starts.and(row.eq(0)), () => nextRow.assign(0)).elseWhen(ends, () =>
    nextRow.assign(nextRow.addWrap(1)),
  );
  const { toV, toX, toS } = computing;
  const files = mapBundle({ toV, toX, toS }, (file) => file.and(starts.not()));
  return muxBundle(ends, { ...division, row: nextRow }, { ...computing, ...files });
}

type Beat = ReturnType<typeof issue>;

interface Controls {
  beat: Beat;
  sources: Pick<Beat, 'a' | 'b'>;
  isReading: Wire;
  compute: Beat['operation'];
  sums: Beat['sums'];
  writing: Destination;
}

/** The PEs with their dividers. */
function matrixUnit(m: Builder, machine: Machine, around: Surroundings, controls: Controls) {
  const { beat, sources, compute, sums, writing } = controls;
  const { v, x, s, pass } = around;
  const { pes } = machine;
  const width = wordBits(machine);
  const stiffness = stiffnessTable(machine);
  const picker = operandPicker(machine, stiffness);
  const [multiply, alu] = [multiplier(machine), arithmeticUnit(machine)];

  const operands = stage(m, 'reading', beat.operands);
  const forwards = (file: Wire, { register }: Beat['a']) => file.and(writing.rd.eq(register));
  const lanes = range(pes).map(() => wires(m, 'pe', { a: width, b: width, result: width }));
  const outputs = lanes.map((lane) => lane.outputs);
  const dividers = divide(m, machine, compute.divides, outputs);
  const scalar = (port: 'a' | 'b') =>
    mux(forwards(writing.toS, sources[port]), outputs[0]!.result, s[port]);
  const commonA = m.wire('common_a', width);
  const choices = {
    commonA,
    aInV: sources.a.inV,
    aIsCommon: operands.aIsCommon,
    forwardA: forwards(writing.toX, sources.a),
    scalarB: scalar('b'),
    bInV: sources.b.inV,
    bInX: sources.b.inX,
    bIsStiffness: operands.bIsStiffness,
    forwardB: forwards(writing.toX, sources.b),
  };
  const aluInputs = {
    ...aluControls(compute.opcode),
    computes: compute.valid.and(compute.divides.not()),
    turnsRing: sums.turnsRing,
    accumulates: sums.accumulates,
  };

  const elements = lanes.map((connection, lane) => {
    const { done, quotient, ...loan } = dividers[lane]!;
    const rows = range(chunksOf(machine)).map((chunk) => m.constant(chunk * pes + lane, ROW_BITS));
    const row = choose(beat.matrix.chunk, rows);
    const code = stiffness.codeOf(m, row, beat.matrix.column, pass.matrixColour);
    const { own, ...next } = m.instance('operands', picker, {
      ...choices,
      ...loan,
      ...{ vA: v.a[lane]!, vB: v.b[lane]!, xA: x.a[lane]!, xB: x.b[lane]! },
      stiffnessCode: m.delay('stiffness_code', code),
      result: connection.outputs.result,
    });
    const load = controls.isReading.or(loan.borrow);
    const { a, b, product } = m.instance('multiplier', multiply, { ...next, load });
    const { result, sum } = m.instance('alu', alu, {
      ...aluInputs,
      ...{ a, b, product, quotient, divided: done },
      multiplies: m.delay('borrowed', loan.borrow, { reset: 0 }),
    });
    connection.assign({ a, b, result });
    return { own, result, sum };
  });

  const immediate = operands.immediate
    .asSigned()
    .extend(width)
    .shl(machine.fraction_bits - IMMEDIATE_FRACTION_BITS);
  const owns = elements.map(({ own }) => own);
  commonA.assign(
    mux(
      operands.aIsScalar,
      mux(operands.isImmediate, immediate, scalar('a')),
      laneSelector(m, machine)(operands.commonLane, owns),
    ),
  );
  return {
    results: elements.map(({ result }) => result),
    ringSums: elements.map(({ sum }) => sum),
    divided: dividers.at(-1)!.done,
  };
}
