import { mux, type Wire } from '../build/wire.ts';
import { addressWidth, deepestMemory, type ReadPort, type WritePort } from '../ir/module.ts';
import { toBits, type Cell, type Nets } from './netlist.ts';
import type { Wiring } from './wiring.ts';

interface Shape {
  name: string;
  width: number;
  depth: number;
  offset: number;
  initial: bigint[];
}

interface Write {
  cell: Cell;
  clock?: { nets: Nets; rising: boolean };
  address: Nets;
  data: Nets;
  enables: Nets;
}

/** A memory whose write ports are built with its first read. Later ports win, as in Yosys. */
class ImportedMemory {
  readonly #writes: { address: Wire; data: Wire; enable: Wire }[] = [];
  readonly #ramReads: ReadPort[] = [];
  readonly #romReads: ReadPort[] = [];
  #parts?: { ram?: number; rom?: number };

  constructor(
    private readonly wiring: Wiring,
    private readonly shape: Shape,
    private readonly ports: readonly Write[],
  ) {}

  /** The word at an address, after this cycle's writes by the ports that `forwards` picks. */
  read(nets: Nets, forwards: (port: number) => boolean = () => false): Wire {
    if (!this.#parts) this.#build();
    const { address, inRange } = this.#locate(nets);
    const word = this.#word(address, forwards);
    return inRange ? mux(inRange, word, 0) : word;
  }

  /** RAMs start at 0 in the simulators, so one stores its difference from a ROM of initial words. */
  #build(): void {
    const { wiring, ports } = this;
    const { name, width, depth, initial } = this.shape;
    const writes: WritePort[] = [];
    const add = (
      suffix: string,
      part: { reads: ReadPort[]; writes: WritePort[]; contents?: bigint[] },
    ) => wiring.memories.push({ name: wiring.claim(name + suffix), width, depth, ...part }) - 1;
    const isRam = ports.length > 0;
    const contents = () => Array.from({ length: depth }, (_, at) => initial[at] ?? 0n);
    this.#parts = {
      ram: isRam ? add('', { reads: this.#ramReads, writes }) : undefined,
      rom:
        !isRam || initial.some(Boolean)
          ? add(isRam ? '_initial' : '', {
              reads: this.#romReads,
              writes: [],
              contents: contents(),
            })
          : undefined,
    };
    for (const { cell, clock, enables, ...port } of ports) {
      if (clock) wiring.clock(cell, clock.nets[0]!, clock.rising);
      else wiring.netlist.refuse('a memory that is written without a clock', cell.place);
      const { address, inRange } = this.#locate(port.address);
      const mask = wiring.read(new Set(enables).size > 1 ? enables : enables.slice(0, 1));
      const enable = inRange ? mask.any().and(inRange) : mask.any();
      let data = wiring.read(port.data, width);
      if (mask.width > 1) data = data.and(mask).or(this.#word(address, () => true).and(mask.not()));
      this.#writes.push({ address, data, enable });
      const start = this.#port(this.#parts.rom, this.#romReads, address);
      writes.push({
        address: address.node,
        data: (start?.xor(data) ?? data).node,
        enable: enable.node,
      });
    }
  }

  #locate(nets: Nets): { address: Wire; inRange?: Wire } {
    const { depth, offset } = this.shape;
    const bits = addressWidth(depth);
    const used = nets.slice(0, nets.findLastIndex((net) => net !== '0') + 1);
    if (offset === 0 && used.length <= bits) {
      const address = this.wiring.read(used, bits);
      return { address, inRange: depth < 2 ** bits ? address.lt(depth) : undefined };
    }
    const width = Math.max(nets.length, bits);
    const index = this.wiring
      .read(nets, width)
      .subWrap(this.wiring.constant(BigInt(offset), width));
    return { address: index.truncate(bits), inRange: index.le(depth - 1) };
  }

  #word(address: Wire, forwards: (port: number) => boolean): Wire {
    const stored = this.#port(this.#parts!.ram, this.#ramReads, address);
    const start = this.#port(this.#parts!.rom, this.#romReads, address);
    return this.#writes
      .filter((_, port) => forwards(port))
      .reduce(
        (word, write) => mux(write.enable.and(write.address.eq(address)), write.data, word),
        stored && start ? stored.xor(start) : (stored ?? start!),
      );
  }

  #port(memory: number | undefined, reads: ReadPort[], { node }: Wire): Wire | undefined {
    if (memory === undefined) return undefined;
    const port = reads.push({ address: node }) - 1;
    return this.wiring.add({ op: 'read', memory, port, width: this.shape.width, args: [node] });
  }
}

function memoryName(cell: Cell): string {
  return cell.scope + String(cell.json.parameters?.MEMID).replace(/^\\/, '');
}

function fits(wiring: Wiring, cell: Cell, depth: number): boolean {
  if (depth <= deepestMemory) return true;
  wiring.netlist.refuse(`a memory of more than ${deepestMemory} words`, cell.place);
  return false;
}

/** A `$mem_v2`, which holds all the ports of a memory. */
export function driveCollectedMemory(cell: Cell, wiring: Wiring): void {
  const [width, depth, addressBits] = [
    cell.number('WIDTH'),
    cell.number('SIZE'),
    cell.number('ABITS'),
  ];
  const part = (port: string, index: number, size = 1) =>
    cell.nets(port).slice(index * size, (index + 1) * size);
  const writes = Array.from({ length: cell.number('WR_PORTS') }, (_, port) => ({
    cell,
    clock: cell.flag('WR_CLK_ENABLE', port)
      ? { nets: part('WR_CLK', port), rising: cell.flag('WR_CLK_POLARITY', port) }
      : undefined,
    address: part('WR_ADDR', port, addressBits),
    data: part('WR_DATA', port, width),
    enables: part('WR_EN', port, width),
  }));
  // Shifting a number as long as the memory once per word would take quadratic time.
  const init = cell.json.parameters?.INIT ?? '';
  const digits = typeof init === 'string' ? init : toBits(init).toString(2);
  const initial = Array.from({ length: Math.ceil(digits.length / width) }, (_, word) =>
    toBits(digits.slice(-(word + 1) * width, digits.length - word * width)),
  );
  const shape = { name: memoryName(cell), width, depth, offset: cell.number('OFFSET'), initial };
  const memory = new ImportedMemory(
    wiring,
    fits(wiring, cell, depth) ? shape : { ...shape, depth: 1 },
    writes,
  );

  for (let port = 0; port < cell.number('RD_PORTS'); port++) {
    const [data, address] = [part('RD_DATA', port, width), part('RD_ADDR', port, addressBits)];
    const value = (name: string) => BigInt.asUintN(width, cell.bits(name) >> BigInt(port * width));
    const when = (pin: string, then: Wire | bigint, otherwise: Wire) =>
      part(pin, port)[0] === '0' ? otherwise : mux(wiring.read(part(pin, port)), then, otherwise);
    const asyncReset = (word: Wire) => when('RD_ARST', value('RD_ARST_VALUE'), word);
    const syncReset = (word: Wire) => when('RD_SRST', value('RD_SRST_VALUE'), word);
    const next = (current: Wire) => {
      const word = memory.read(address, (write) =>
        cell.flag('RD_TRANSPARENCY_MASK', port * writes.length + write),
      );
      return asyncReset(
        cell.flag('RD_CE_OVER_SRST', port)
          ? when('RD_EN', syncReset(word), current)
          : syncReset(when('RD_EN', word, current)),
      );
    };
    wiring.drive(data, cell.place, () => {
      if (!cell.flag('RD_CLK_ENABLE', port)) return memory.read(address);
      wiring.clock(cell, part('RD_CLK', port)[0]!, cell.flag('RD_CLK_POLARITY', port));
      return asyncReset(wiring.register(data, next, value('RD_INIT_VALUE')));
    });
  }
}

/** Memories as the Verilog reader leaves them: a cell for each port and each run of initial words. */
export function driveMemoryPorts(cells: readonly Cell[], wiring: Wiring): void {
  const { netlist } = wiring;
  const byMemory = new Map([...netlist.memories.keys()].map((name) => [name, [] as Cell[]]));
  for (const cell of cells) {
    const ports = byMemory.get(memoryName(cell));
    if (ports) ports.push(cell);
    else netlist.refuse('a port of a memory that is not declared', cell.place);
  }
  for (const [name, { width, size: depth, start_offset: offset }] of netlist.memories) {
    const ofType = (type: string, order: string) =>
      byMemory
        .get(name)!
        .filter((cell) => cell.type.startsWith(type))
        .sort((a, b) => a.number(order) - b.number(order));
    const constant = (cell: Cell, nets: Nets) => {
      if (nets.every((net) => typeof net === 'string')) return toBits(nets.toReversed().join(''));
      netlist.refuse('initial memory contents that are not constant', cell.place);
      return 0n;
    };
    const initial: bigint[] = [];
    for (const cell of ofType('$meminit', 'PRIORITY')) {
      const [start, data] = [Number(constant(cell, cell.nets('ADDR'))) - offset, cell.nets('DATA')];
      const mask = cell.has('EN') ? constant(cell, cell.nets('EN')) : -1n;
      for (let word = 0; word * width < data.length; word++) {
        const value = constant(cell, data.slice(word * width, (word + 1) * width));
        initial[start + word] = ((initial[start + word] ?? 0n) & ~mask) | (value & mask);
      }
    }
    const [reads, writes] = [ofType('$memrd', 'PORTID'), ofType('$memwr', 'PORTID')];
    for (const cell of [...reads, ...writes]) {
      const isClockedRead = reads.includes(cell) && cell.flag('CLK_ENABLE');
      if (isClockedRead || cell.number('WIDTH') !== width || cell.type === '$memwr') {
        netlist.refuse("a memory port that needs Yosys's memory_collect pass first", cell.place);
      }
    }
    const memory = new ImportedMemory(
      wiring,
      {
        name,
        width,
        depth: reads.every((cell) => fits(wiring, cell, depth)) ? depth : 1,
        offset,
        initial,
      },
      writes.map((cell) => ({
        cell,
        clock: cell.flag('CLK_ENABLE')
          ? { nets: cell.nets('CLK'), rising: cell.flag('CLK_POLARITY') }
          : undefined,
        address: cell.nets('ADDR'),
        data: cell.nets('DATA'),
        enables: cell.nets('EN').slice(0, width),
      })),
    );
    for (const cell of reads)
      wiring.drive(cell.nets('DATA'), cell.place, () => memory.read(cell.nets('ADDR')));
  }
}
