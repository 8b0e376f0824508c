import { addressWidth, concat, defineModule, mux, pack, select } from '../../../rtl/index.ts';
import type { Builder, Wire } from '../../../rtl/index.ts';
import { registerCounts } from '../isa/instruction.ts';
import { BANKS, ELEMENT_DOFS } from '../memory-map.ts';
import { wordBits, type Machine } from '../parameters.ts';
import { choose, range, weightedSum, type Bundle } from './wires.ts';

const keep = { keep: true };

/** Picks one of P words. */
export function laneSelector(m: Builder, machine: Machine) {
  const width = wordBits(machine);
  const laneBits = addressWidth(machine.pes);
  const selector = defineModule(
    'lane_selector',
    { lane: laneBits, words: machine.pes * width },
    (_, { lane, words }) => ({ word: choose(lane, words.split(width)) }),
    keep,
  );
  return (lane: Wire, words: readonly Wire[]) =>
    m.instance('selector', selector, { lane: lane.resize(laneBits), words: pack(words) }).word;
}

export function scalarFile(machine: Machine) {
  const width = wordBits(machine);
  const bits = addressWidth(registerCounts.s);
  return defineModule(
    's_registers',
    { addressA: bits, addressB: bits, write: 1, address: bits, data: width },
    (m, { addressA, addressB, write, address, data }) => {
      const registers = range(registerCounts.s).map((index) =>
        index === 0 ? 0 : m.delay(`s${index}`, data, { enable: write.and(address.eq(index)) }),
      );
      return { a: select(addressA, registers), b: select(addressB, registers) };
    },
    keep,
  );
}

/**
 * One word's width of a register file, for each thread. A thread is either executing or at the
 * memory, so stores share a read port with operand a, and loads the write port with results.
 */
function threadedColumn(name: string, machine: Machine, depth: number, isSynchronous: boolean) {
  const width = wordBits(machine);
  const bits = addressWidth(depth);
  return defineModule(
    name,
    {
      ...{ thread: 1, readA: 1, addressA: bits, readB: 1, addressB: bits },
      ...{ write: 1, writeAddress: bits, writeData: width },
      ...{ store: 1, storeThread: 1, storeAddress: bits },
      ...{ load: 1, loadThread: 1, loadAddress: bits, loadData: width },
    },
    (m, ports) => {
      const files = range(machine.threads).map((thread) => {
        const file = m.memory('file', { width, depth });
        const read = (address: Wire, enable: Wire) =>
          isSynchronous ? file.readSync(address, enable) : file.read(address);
        const executes = ports.thread.eq(thread);
        const stores = ports.store.and(ports.storeThread.eq(thread));
        const loads = ports.load.and(ports.loadThread.eq(thread));
        file.write(
          mux(loads, ports.loadAddress, ports.writeAddress),
          mux(loads, ports.loadData, ports.writeData),
          loads.or(ports.write.and(executes)),
        );
        const addressA = mux(stores, ports.storeAddress, ports.addressA);
        return {
          a: read(addressA, stores.or(ports.readA.and(executes))),
          b: read(ports.addressB, ports.readB.and(executes)),
        };
      });
      const from = (thread: Wire, port: 'a' | 'b') =>
        choose(
          thread,
          files.map((file) => file[port]),
        );
      const storeThread = isSynchronous ? m.delay('storing', ports.storeThread) : ports.storeThread;
      return {
        a: from(ports.thread, 'a'),
        b: from(ports.thread, 'b'),
        stored: from(storeThread, 'a'),
      };
    },
    keep,
  );
}

type Lanes = readonly Wire[];

/** What the execute stage asks of a register file. Rows count a slot's words P at a time. */
export interface OperandPorts {
  thread: Wire;
  a: Bundle<'enable' | 'register' | 'row'>;
  b: Bundle<'enable' | 'register' | 'row'>;
  write: Bundle<'register' | 'row'> & { enables: Lanes; words: Lanes };
}

/** What the memory stage asks. In a V slot, `vector` and `axis` name eight words. */
export interface TransferPorts {
  store: Bundle<'enable' | 'thread' | 'register' | 'vector' | 'axis'>;
  load: Bundle<'thread' | 'register' | 'vector' | 'axis'> & { enables: Lanes; words: Lanes };
}

export type FileOutputs = Record<'a' | 'b' | 'stored', Lanes>;

/** The X registers, in flip-flops. They answer within the cycle, with a word for each lane. */
export function laneFile(
  m: Builder,
  machine: Machine,
  { thread, a, b, write }: OperandPorts,
  { store, load }: TransferPorts,
): FileOutputs {
  const column = threadedColumn('x_lane', machine, registerCounts.x, false);
  const address = ({ register }: Bundle<'register'>) =>
    register.truncate(addressWidth(registerCounts.x));
  const lanes = range(machine.pes).map((lane) =>
    m.instance('x_lane', column, {
      ...{ thread, readA: 1, addressA: address(a), readB: 1, addressB: address(b) },
      ...{ write: write.enables[lane]!, writeAddress: address(write) },
      ...{ store: store.enable, storeThread: store.thread, storeAddress: address(store) },
      ...{ load: load.enables[lane]!, loadThread: load.thread, loadAddress: address(load) },
      writeData: write.words[lane]!,
      loadData: load.words[lane]!,
    }),
  );
  const port = (name: keyof FileOutputs) => lanes.map((lane) => lane[name]);
  return { a: port('a'), b: port('b'), stored: port('stored') };
}

/**
 * The V slots, in RAMs that answer a cycle later. Word n of a slot lies in column n mod C, where C is
 * the least multiple of P that takes the eight words of a transfer at once.
 */
export function vectorFile(
  m: Builder,
  machine: Machine,
  { thread, a, b, write }: OperandPorts,
  { store, load }: TransferPorts,
): FileOutputs {
  const { pes } = machine;
  const groups = Math.ceil(BANKS / pes);
  const columnCount = groups * pes;
  const lines = (ELEMENT_DOFS * pes) / columnCount;
  const lineBits = addressWidth(lines);
  const module = threadedColumn('v_column', machine, registerCounts.v * lines, true);
  const address = (register: Wire, line: Wire) =>
    concat(line.resize(lineBits), register.truncate(addressWidth(registerCounts.v)));
  const groupOf = (row: Wire) => row.and(groups - 1);
  const rowAddress = ({ register, row }: Bundle<'register' | 'row'>) =>
    address(register, row.shr(groups - 1));
  const axes = range(ELEMENT_DOFS / BANKS);

  const columns = range(columnCount).map((column) => {
    const [lane, group] = [column % pes, Math.floor(column / pes)];
    /** By axis, the bank whose word lies in this column, or -1. */
    const banks = axes.map((axis) =>
      range(BANKS).findIndex((bank) => (BANKS * axis + bank) % columnCount === column),
    );
    const byAxis = (axis: Wire, choice: (bank: number, axis: number) => Wire) =>
      choose(axis, banks.map(choice));
    function transferAddress({ register, vector, axis }: Bundle<'register' | 'vector' | 'axis'>) {
      const offset = byAxis(axis, (bank, at) =>
        m.constant(Math.floor((BANKS * at + Math.max(bank, 0)) / columnCount), lineBits),
      );
      const line = weightedSum(lineBits, [vector, ELEMENT_DOFS / columnCount], [offset, 1]);
      return address(register, line);
    }
    const anyBank = Math.max(...banks);
    return m.instance('v_column', module, {
      thread,
      readA: a.enable.and(groupOf(a.row).eq(group)),
      addressA: rowAddress(a),
      readB: b.enable.and(groupOf(b.row).eq(group)),
      addressB: rowAddress(b),
      write: write.enables[lane]!.and(groupOf(write.row).eq(group)),
      writeAddress: rowAddress(write),
      writeData: write.words[lane]!,
      store: store.enable.and(byAxis(store.axis, (bank) => m.constant(bank >= 0, 1))),
      storeThread: store.thread,
      storeAddress: transferAddress(store),
      load: byAxis(load.axis, (bank) => load.enables[bank] ?? m.constant(0, 1)),
      loadThread: load.thread,
      loadAddress: transferAddress(load),
      loadData: byAxis(load.axis, (bank) => load.words[bank] ?? load.words[anyBank]!),
    });
  });

  function operand(port: 'a' | 'b', row: Wire): Wire[] {
    const group = m.delay(`group_${port}`, groupOf(row).truncate(1));
    return range(pes).map((lane) =>
      choose(
        group,
        range(groups).map((at) => columns[at * pes + lane]![port]),
      ),
    );
  }
  const storedAxis = m.delay('stored_axis', store.axis);
  const stored = range(BANKS).map((bank) =>
    choose(
      storedAxis,
      axes.map((axis) => columns[(BANKS * axis + bank) % columnCount]!.stored),
    ),
  );
  return { a: operand('a', a.row), b: operand('b', b.row), stored };
}
