import { addressWidth, mux, pack, select, type Builder, type Wire } from '../../../rtl/index.ts';
import { accessModes, bases, lengths } from '../isa/instruction.ts';
import { wordBits, type Machine } from '../parameters.ts';
import type { PacketBuffer } from './fetch.ts';
import { AXES, bankDepth, blockAfter, indicesOf, TRIPLE } from './indices.ts';
import type { Pass } from './passes.ts';
import { laneSelector, type FileOutputs, type TransferPorts } from './register-files.ts';
import { counter, decoder, field, muxBundle, range, stage, wires, type Bundle } from './wires.ts';

interface Surroundings {
  packet: PacketBuffer;
  storing: Pass;
  loading: Pass;
  turnEnds: Wire;
  v: FileOutputs;
  x: FileOutputs;
  /** The host has the banks while the processor stands still. */
  host: Bundle<'isServed' | 'write' | 'address' | 'data'>;
}

/** Breaks a turn's stores, and then its loads, into beats of at most one word for each bank. */
function sequence(m: Builder, machine: Machine, around: Surroundings) {
  const { packet, storing, loading } = around;
  const index = m.register('transferred', packet.loads.width);
  const stores = mux(storing.valid, packet.stores, 0);
  const isStore = index.lt(stores);
  const loadIndex = index.subWrap(stores);
  const valid = isStore.or(loading.valid.and(loadIndex.lt(packet.loads)));
  const firstStore = packet.loads.addWrap(packet.arithmetic);
  const word = packet.read(mux(isStore, firstStore.addWrap(index), loadIndex));
  const pass = muxBundle(isStore, storing, loading);

  const mode = field(word, 'mode');
  const inMode = decoder(mode, accessModes);
  const inV = inMode('vec', 'dof', 'fdof');
  const isNeighbours = inMode('fcn', 'edn1', 'edn2');
  const axis = counter(m, 'axis', AXES, valid, mux(inV, AXES - 1, isNeighbours.extend(2)));
  const stepsVector = valid.and(axis.isLast);
  const lastVector = mux(inV.or(inMode('elem')), pass.active.subWrap(1), 0);
  const vector = counter(m, 'transfer_vector', machine.pes, stepsVector, lastVector);
  m.when(around.turnEnds, () => index.assign(0)).elseWhen(stepsVector.and(vector.isLast), () =>
    index.assign(index.addWrap(1)),
  );

  const { i, j, k } = pass;
  const following = wires(m, 'following', { i: i.width, j: j.width, k: k.width });
  const walked = stage(m, 'walked', following.outputs, stepsVector);
  const block = muxBundle(vector.value.any(), walked, { i, j, k });
  following.assign(blockAfter(m, machine.grid, block, 1));
  return {
    transfer: {
      ...{ valid, isStore, inV, isNeighbours, thread: pass.thread, register: field(word, 'rd') },
      ...{ vector: vector.value, axis: axis.value },
      isOutput: field(word, 'code').eq(bases.indexOf('uart')),
    },
    place: {
      ...{ ...block, mode, axis: axis.value, colour: pass.colour },
      base: field(word, 'code').truncate(addressWidth(bases.length)),
      ordinal: pass.ordinal.addWrap(vector.value),
      hasPadding: packet.length.eq(lengths.ndof),
    },
  };
}

/** A beat is issued, finds its rows, meets the banks and writes what it loaded: a cycle each. */
export function memoryStage(m: Builder, machine: Machine, around: Surroundings) {
  const { host } = around;
  const width = wordBits(machine);
  const { transfer, place } = sequence(m, machine, around);
  const indexing = stage(m, 'indexing', transfer);
  const accessing = stage(m, 'accessing', indexing);
  const returning = stage(m, 'returning', accessing);
  const indices = indicesOf(m, machine.grid, stage(m, 'indexing', place));
  const storesFrom = (beat: typeof transfer, isInFile: Wire) => ({
    ...beat,
    enable: beat.valid.and(beat.isStore, isInFile),
  });

  const laneWord = laneSelector(m, machine)(accessing.vector, around.x.stored);
  const banks = indices.banks.map((access, bank) => {
    const { row, enable } = stage(m, `bank${bank}`, access);
    const isUsed = enable.and(accessing.valid);
    const isStored = isUsed.and(accessing.isStore);
    const outgoing = mux(accessing.inV, around.v.stored[bank]!, laneWord);
    const ram = m.memory(`bank${bank}`, { width, depth: bankDepth(machine.grid) });
    const address = mux(host.isServed, host.address.truncate(row.width), row);
    ram.write(
      address,
      mux(host.isServed, host.data.split(width)[bank]!, outgoing),
      host.write.or(isStored.and(accessing.isOutput.not())),
    );
    const isLoaded = isUsed.and(accessing.isStore.not());
    const word = ram.readSync(address, host.isServed.or(isLoaded));
    const incoming = mux(m.delay('was_loaded', isLoaded), word, 0);
    return { word, incoming, outgoing, isSent: isStored.and(accessing.isOutput) };
  });

  const incoming = banks.map((bank) => bank.incoming);
  const loads = returning.valid.and(returning.isStore.not());
  const loadsV = loads.and(returning.inV);
  const v: TransferPorts = {
    store: storesFrom(indexing, indexing.inV),
    load: { ...returning, enables: incoming.map(() => loadsV), words: incoming },
  };

  // The first beat of a load into an X register clears the lanes that it has no word for.
  const tapped = indices.taps.map((tap) => select(m.delay('tap', m.delay('tap', tap)), incoming));
  const isFirst = returning.vector.eq(0).and(returning.axis.eq(0));
  const isOwn = range(machine.pes).map((lane) =>
    mux(
      returning.isNeighbours,
      lane < 2 * TRIPLE && returning.axis.eq(Math.floor(lane / TRIPLE)),
      returning.vector.eq(lane),
    ),
  );
  const x: TransferPorts = {
    store: storesFrom(accessing, accessing.inV.not()),
    load: {
      ...returning,
      enables: isOwn.map((own) => loads.and(returning.inV.not(), isFirst.or(own))),
      words: isOwn.map((own, lane) => mux(own, tapped[lane % TRIPLE]!, 0)),
    },
  };
  return {
    v,
    x,
    isBusy: transfer.valid.or(indexing.valid, accessing.valid),
    row: pack(banks.map(({ word }) => word)),
    uartValid: pack(banks.map(({ isSent }) => isSent)),
    uartData: pack(banks.map(({ outgoing }) => outgoing)),
  };
}
