/** Rewrites RAMs, as Verilog's reader leaves them, into what a macro or plain flip-flops can be. */
import {
  type Bit,
  isRam,
  parameterOf,
  type YosysCell,
  type YosysModule,
} from '../synthesis/yosys-design.ts';
import { addressWidth } from './macro.ts';

const binary = (value: number) => (value >>> 0).toString(2).padStart(32, '0');

/** Leaves each RAM starting at 0, with addresses from 0 that are as wide as its depth needs. */
export function normaliseMemories(module: YosysModule): void {
  const rams = Object.entries(module.cells).filter(([, cell]) => isRam(cell));
  if (rams.length === 0) return;
  const logic = new Logic(module);
  for (const [name, ram] of rams) {
    narrowAddresses(ram, logic);
    const { parameters } = ram;
    // Yosys would take an unknown word for whatever is written later.
    if (/[01]/.test(parameters.INIT!)) parameters.INIT = parameters.INIT!.replaceAll('x', '0');
    if (parameters.INIT!.includes('1')) separateContents(name, ram, logic);
  }
}

function narrowAddresses(ram: YosysCell, logic: Logic): void {
  const { connections: pins, parameters } = ram;
  const [given, offset] = [parameterOf(ram, 'ABITS'), parameterOf(ram, 'OFFSET') | 0];
  const needed = Math.max(addressWidth(parameterOf(ram, 'SIZE')), 1);
  if (offset === 0 && given <= needed) return;
  const indexOf = (address: Bit[]) => {
    if (offset === 0) return address;
    const width = Math.max(given, needed);
    const first = Array.from({ length: width }, (_, bit) =>
      (offset >> Math.min(bit, 31)) & 1 ? '1' : '0',
    );
    return logic.operate('$sub', address, first, width);
  };
  const [reads, writes] = [pins.RD_ADDR!, pins.WR_ADDR!].map((all) =>
    chunks(all, given).map(indexOf),
  ) as [Bit[][], Bit[][]];
  // A read beyond the end is undefined, but a write there must not land on another word.
  pins.WR_EN = chunks(pins.WR_EN!, parameterOf(ram, 'WIDTH')).flatMap((enables, port) => {
    const beyond = writes[port]!.slice(needed).filter((bit) => bit !== '0');
    if (beyond.length === 0) return enables;
    const isInside = logic.operate('$eq', beyond, ['0'], 1);
    const guarded = new Map(
      [...new Set(enables)].map((bit) => [bit, logic.operate('$and', [bit], isInside, 1)[0]!]),
    );
    return enables.map((bit) => guarded.get(bit)!);
  });
  pins.RD_ADDR = reads.flatMap((index) => index.slice(0, needed));
  pins.WR_ADDR = writes.flatMap((index) => index.slice(0, needed));
  Object.assign(parameters, { ABITS: binary(needed), OFFSET: binary(0) });
}

/** The RAM stores its difference from a ROM of the initial words. */
function separateContents(name: string, ram: YosysCell, logic: Logic): void {
  const { connections: pins, parameters } = ram;
  const ports = parameterOf(ram, 'RD_PORTS') + parameterOf(ram, 'WR_PORTS');
  const [read, written] = [pins.RD_DATA!, pins.WR_DATA!];
  const [atReads, atWrites] = [logic.nets(read.length), logic.nets(written.length)];
  const each = (names: string, value: string) =>
    Object.fromEntries(names.split(' ').map((parameter) => [parameter, value]));
  const tied = (bit: Bit) => Array.from({ length: ports }, () => bit);
  logic.add(`${name}_initial`, {
    type: '$mem_v2',
    parameters: {
      ...parameters,
      RD_PORTS: binary(ports),
      WR_PORTS: binary(0),
      ...each(
        'RD_CLK_ENABLE RD_CLK_POLARITY RD_CE_OVER_SRST RD_WIDE_CONTINUATION',
        '0'.repeat(ports),
      ),
      ...each(
        'RD_INIT_VALUE RD_ARST_VALUE RD_SRST_VALUE',
        'x'.repeat(read.length + written.length),
      ),
      ...each('RD_TRANSPARENCY_MASK RD_COLLISION_X_MASK WR_PRIORITY_MASK', '0'),
      ...each('WR_CLK_ENABLE WR_CLK_POLARITY WR_WIDE_CONTINUATION', '0'),
    },
    connections: {
      ...{ RD_CLK: tied('x'), RD_EN: tied('1'), RD_ARST: tied('0'), RD_SRST: tied('0') },
      ...{ WR_CLK: [], WR_EN: [], WR_ADDR: [], WR_DATA: [] },
      RD_ADDR: [...pins.RD_ADDR!, ...pins.WR_ADDR!],
      RD_DATA: [...atReads, ...atWrites],
    },
  });
  parameters.INIT = parameters.INIT!.replace(/./g, '0');
  pins.WR_DATA = logic.operate('$xor', written, atWrites, written.length);
  pins.RD_DATA = logic.nets(read.length);
  logic.operate('$xor', pins.RD_DATA, atReads, read.length, read);
}

function chunks(bits: Bit[], size: number): Bit[][] {
  return Array.from({ length: bits.length / size }, (_, at) =>
    bits.slice(at * size, (at + 1) * size),
  );
}

/** Adds cells and nets to a module. */
class Logic {
  #lastNet = 1;
  #serial = 0;

  constructor(private readonly module: YosysModule) {
    for (const { bits } of Object.values(module.netnames)) {
      for (const bit of bits) this.#lastNet = Math.max(this.#lastNet, Number(bit) || 0);
    }
  }

  nets(count: number): Bit[] {
    return Array.from({ length: count }, () => ++this.#lastNet);
  }

  add(wanted: string, cell: YosysCell): void {
    const { cells, netnames } = this.module;
    let name = wanted;
    while (name in cells || name in netnames) name = `${wanted}_${this.#serial++}`;
    cells[name] = cell;
  }

  operate(type: string, A: Bit[], B: Bit[], width: number, Y = this.nets(width)): Bit[] {
    const parameters = {
      ...{ A_SIGNED: binary(0), A_WIDTH: binary(A.length) },
      ...{ B_SIGNED: binary(0), B_WIDTH: binary(B.length) },
      Y_WIDTH: binary(width),
    };
    this.add('memory_logic', { type, parameters, connections: { A, B, Y } });
    return Y;
  }
}
