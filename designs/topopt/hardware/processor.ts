import { addressWidth, defineModule, type Builder } from '../../../rtl/index.ts';
import { PROGRAM_WORDS } from '../isa/instruction.ts';
import { BANKS } from '../memory-map.ts';
import { wordBits, type Machine } from '../parameters.ts';
import { executeStage } from './execute.ts';
import { fetchStage, INSTRUCTION_BITS } from './fetch.ts';
import { bankDepth } from './indices.ts';
import { REGISTER_BITS } from './issue.ts';
import { memoryStage } from './memory.ts';
import { passScheduler } from './passes.ts';
import { laneFile, scalarFile, vectorFile, type FileOutputs } from './register-files.ts';
import { muxBundle, range, wires } from './wires.ts';

/** What the host writes to at `address`, while the processor stands still. */
export const hostTargets = { none: 0, program: 1, memory: 2, scalar: 3 } as const;

/** The outputs of a register file that is built after its users. */
function fileOutputs(m: Builder, machine: Machine, name: string, storedWords: number) {
  const words = (port: string, count: number) =>
    range(count).map(() => m.wire(`${name}_${port}`, wordBits(machine)));
  const outputs = {
    a: words('a', machine.pes),
    b: words('b', machine.pes),
    stored: words('stored', storedWords),
  };
  function assign(file: FileOutputs): void {
    for (const port of ['a', 'b', 'stored'] as const) {
      outputs[port].forEach((wire, at) => wire.assign(file[port][at]!));
    }
  }
  return { ...outputs, assign };
}

/** The whole chip. `start` runs the program from its first word to a branch to itself. */
export function processor(machine: Machine) {
  const width = wordBits(machine);
  const addressBits = addressWidth(Math.max(PROGRAM_WORDS, bankDepth(machine.grid)));
  const ports = { start: 1, target: 2, address: addressBits, data: BANKS * width };
  return defineModule('topopt', ports, (m, { start, target, address, data }) => {
    const v = fileOutputs(m, machine, 'v', BANKS);
    const x = fileOutputs(m, machine, 'x', machine.pes);
    const s = wires(m, 's', { a: width, b: width });
    const packetEnds = m.wire('packet_ends', 1);
    const isBusy = m.wire('is_busy', 1);
    const isIdle = m.wire('is_idle', 1);
    const writes = (name: keyof typeof hostTargets) => isIdle.and(target.eq(hostTargets[name]));

    const program = { write: writes('program'), address, data: data.truncate(INSTRUCTION_BITS) };
    const fetch = fetchStage(m, { start, packetEnds, program, s: s.outputs });
    const { packet, inPacket } = fetch;
    const turns = passScheduler(m, machine, packet, { inPacket, isBusy });
    const shared = { ...turns, packet, v, x };
    const execute = executeStage(m, machine, { ...shared, pass: turns.executing, s: s.outputs });
    const host = { isServed: isIdle, write: writes('memory'), address, data };
    const memory = memoryStage(m, machine, { ...shared, host });
    packetEnds.assign(turns.packetEnds);
    isBusy.assign(execute.isBusy.or(memory.isBusy));
    isIdle.assign(fetch.isRunning.not());

    v.assign(vectorFile(m, machine, execute.v, memory.v));
    x.assign(laneFile(m, machine, execute.x, memory.x));
    const register = address.truncate(REGISTER_BITS);
    const betweenPackets = {
      ...muxBundle(isIdle, { addressA: register, addressB: register }, fetch.branch),
      ...{ write: writes('scalar'), address: register, data: data.truncate(width) },
    };
    const scalarPorts = muxBundle(inPacket, execute.s, betweenPackets);
    s.assign(m.instance('s_registers', scalarFile(machine), scalarPorts));

    return {
      running: fetch.isRunning,
      cycles: fetch.cycles,
      timer: fetch.timer,
      row: memory.row,
      scalar: s.outputs.a,
      uart_valid: memory.uartValid,
      uart_data: memory.uartData,
    };
  });
}
