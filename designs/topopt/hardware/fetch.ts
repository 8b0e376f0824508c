import { addressWidth, concat, mux, select, type Builder, type Wire } from '../../../rtl/index.ts';
import { comparisons, controlModes, formatCodes, lengths } from '../isa/instruction.ts';
import { PACKET_WORDS, PROGRAM_WORDS, timerActions } from '../isa/instruction.ts';
import { decoder, field, type Bundle } from './wires.ts';

export const INSTRUCTION_BITS = 32;
const COUNTER_BITS = 48;

/** The packet's loads, arithmetic and stores, in that order, with the count of each. */
export interface PacketBuffer extends Bundle<'length' | 'loads' | 'arithmetic' | 'stores'> {
  /** Instructions are being fetched, and no packet runs. */
  isFilling: Wire;
  /** The cycle of `pend`. */
  launches: Wire;
  /** Each call adds a port. */
  read(index: Wire): Wire;
}

interface Surroundings extends Bundle<'start' | 'packetEnds'> {
  program: Bundle<'write' | 'address' | 'data'>;
  /** The S registers that a branch names. */
  s: Bundle<'a' | 'b'>;
}

/** Takes one word a cycle: it branches, works the timer, or fills the buffer and awaits the packet. */
export function fetchStage(m: Builder, { start, packetEnds, program, s }: Surroundings) {
  const isRunning = m.register('is_running', 1, { reset: 0 });
  const inPacket = m.register('in_packet', 1, { reset: 0 });
  const isFilling = isRunning.and(inPacket.not());
  const starts = start.and(isRunning.not());

  const memory = m.memory('program', { width: INSTRUCTION_BITS, depth: PROGRAM_WORDS });
  memory.write(program.address.truncate(memory.addressWidth), program.data, program.write);
  const next = m.wire('next_pc', memory.addressWidth);
  const fetches = starts.or(isFilling);
  const pc = m.delay('pc', next, { enable: fetches });
  const word = memory.readSync(next, fetches).named('instruction');

  const hasFormat = decoder(field(word, 'format'), formatCodes);
  const [code, flag] = [field(word, 'code'), field(word, 'flag')];
  const isControl = (mode: keyof typeof controlModes) =>
    isFilling.and(hasFormat('o'), field(word, 'mode').eq(controlModes[mode]));

  const [isEqual, isLess] = [s.a.eq(s.b), s.a.asSigned().lt(s.b.asSigned())];
  const outcomes: Wire[] = [];
  outcomes[comparisons.beq] = isEqual;
  outcomes[comparisons.bne] = isEqual.not();
  outcomes[comparisons.blt] = isLess;
  outcomes[comparisons.bge] = isLess.not();
  const isTaken = isFilling.and(hasFormat('b'), select(code.truncate(2), outcomes));
  const offset = concat(field(word, 'offsetHigh'), field(word, 'offsetLow')).truncate(pc.width);
  next.assign(mux(starts, 0, mux(isTaken, pc.addWrap(offset), pc.addWrap(1))));
  m.when(starts, () => isRunning.assign(1)).elseWhen(isTaken.and(offset.eq(0)), () =>
    isRunning.assign(0),
  );

  const opens = isControl('packet').and(flag);
  const launches = isControl('packet').and(flag.not());
  m.when(launches, () => inPacket.assign(1)).elseWhen(packetEnds, () => inPacket.assign(0));
  const count = (name: string, bits: number, clears: Wire, steps: Wire) => {
    const value = m.register(name, bits, { reset: 0 });
    m.when(clears, () => value.assign(0)).elseWhen(steps, () => value.assign(value.addWrap(1)));
    return value;
  };
  const countOf = (name: string, isCounted: Wire) =>
    count(name, addressWidth(PACKET_WORDS), opens, isFilling.and(isCounted));
  const buffer = m.memory('packet', { width: INSTRUCTION_BITS, depth: PACKET_WORDS });
  const isKept = hasFormat('r', 's');
  buffer.write(countOf('filled', isKept), word, isFilling.and(isKept));
  const lengthBits = addressWidth(Math.max(...Object.values(lengths)) + 1);
  const packet: PacketBuffer = {
    length: m.delay('length', code.truncate(lengthBits), { enable: opens }),
    loads: countOf('loads', hasFormat('s').and(flag.not())),
    arithmetic: countOf('arithmetic', hasFormat('r')),
    stores: countOf('stores', hasFormat('s').and(flag)),
    isFilling,
    launches,
    read: (index) => buffer.read(index),
  };

  const clearsTimer = isControl('timer').and(flag, code.eq(timerActions.clear));
  const isTiming = m.register('is_timing', 1, { reset: 0 });
  m.when(starts, () => isTiming.assign(0)).elseWhen(isControl('timer').and(clearsTimer.not()), () =>
    isTiming.assign(flag),
  );
  return {
    packet,
    isRunning,
    inPacket,
    branch: { addressA: field(word, 'branchRs1'), addressB: field(word, 'branchRs2') },
    cycles: count('cycle_count', COUNTER_BITS, starts, isRunning),
    timer: count('timer_count', COUNTER_BITS, starts.or(clearsTimer), isRunning.and(isTiming)),
  };
}
