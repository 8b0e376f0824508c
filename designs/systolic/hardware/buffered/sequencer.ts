import { concat, defineModule, mux, pack, type Builder, type Wire } from '../../../../rtl/index.ts';
import { Datapath } from '../../../float/datapath.ts';
import { settlingOf, transitOf, type Architecture } from '../architecture.ts';
import { biasWords, bufferShapeOf } from '../dimensions.ts';
import { wordLayout, type Field } from '../instruction.ts';
import { commandLayout } from './command.ts';
import { inputReader } from './input-reader.ts';
import { burst, jobTimer, readLatency, type JobTimer } from './job-timer.ts';

/** Runs the jobs of a `compute` command: it addresses the buffer, and issues the array's words. */
export function sequencer(architecture: Architecture) {
  const { dataflow, multiplier } = architecture.parameters;
  const { addressBits, bankWords } = bufferShapeOf(architecture.parameters);
  const format = commandLayout(architecture).compute;
  return defineModule(
    'sequencer',
    {
      launch: 1,
      compute: format.bits,
      valid: 1,
      table_write: 1,
      table_address: Math.log2(bankWords),
      table_data: addressBits,
    },
    (m, ports) => {
      const { launch } = ports;
      const zero = m.constant(0, 1);
      const late = (name: string, value: Wire) =>
        new Datapath(m, false).delayed(name, value, readLatency, { reset: 0 });
      const given = format.decode(ports.compute, zero);
      const command = format.decode(m.delay('command', ports.compute, { enable: launch }), zero);

      const nextJob = m.wire('next_job', 1);
      /** Starts as the command says, and moves on after each job. */
      const perJob = (name: string, first: Wire, stride: Wire | number) => {
        const value = m.register(name, first.width, { enable: launch.or(nextJob) });
        value.assign(mux(launch, first, value.addWrap(stride)));
        return value;
      };
      const baseOf = (name: 'weights' | 'inputs' | 'outputs' | 'biases') =>
        perJob(`${name}_base`, given[name], command[`${name}Stride`]);
      const setup = m.delay('setup', launch.or(nextJob), { reset: 0 });
      const timer = jobTimer(m, architecture, command, setup);
      const isLastJob = perJob('job', m.constant(0, addressBits), 1).eq(command.lastJob);
      nextJob.assign(timer.tail.ends.and(isLastJob.not()));
      const busy = m.register('busy', 1, { reset: 0 });
      const free = busy.not().or(timer.tail.ends.and(isLastJob));
      busy.assign(launch.or(free.not()));

      /** Counts through a job's words of one kind. */
      const pointer = (name: 'weights' | 'outputs' | 'biases', steps: Wire) => {
        const address = m.register(`${name}_word`, addressBits, { enable: setup.or(steps) });
        address.assign(mux(setup, baseOf(name), address.addWrap(1)));
        return address;
      };

      const table = m.memory('window_offsets', { width: addressBits, depth: bankWords });
      table.write(ports.table_address, ports.table_data, ports.table_write);
      const job = { command, timer, setup, base: baseOf('inputs') };
      const inputs = inputReader(m, architecture, job, (term, enable) =>
        table.readSync(term.truncate(table.addressWidth), enable),
      );
      const reading = (name: string, active: Wire) => m.delay(name, active, { reset: 0 });
      const loadsWeights = dataflow === 'dip' || dataflow === 'ws';
      const readsWeights = reading('reads_weights', timer[loadsWeights ? 'load' : 'stream'].active);
      const weights = { read: readsWeights, address: pointer('weights', readsWeights) as Wire };

      const sumsTile = perJob(
        'sums_tile',
        m.constant(0, command.sumsStride.width),
        command.sumsStride,
      );
      const slots: Partial<Record<Field, Wire>> = {
        ...(architecture.banked ? bankedSlots : drainingSlots)(m, architecture, timer),
        readTile: sumsTile,
        writeTile: sumsTile,
        configure: setup,
        activation: command.activation,
        lmul: command.lmul,
        shift: command.shift,
      };
      const instruction = pack([...wordLayout(architecture).fields.keys()].map((it) => slots[it]!));

      // Biases take the port of the stationary operand, once that has no more to load.
      let readsBiases = zero;
      if (multiplier === 'int8') {
        const starts = timer.hasWeights.and(command.finishes);
        readsBiases =
          dataflow === 'is'
            ? slots.emit!
            : reading('reads_biases', burst(m, 'biases', starts, biasWords - 1).active);
        const port = dataflow === 'is' ? inputs : weights;
        port.read = port.read.or(readsBiases);
        port.address = mux(readsBiases, pointer('biases', readsBiases), port.address);
      }

      return {
        free,
        computing: busy,
        instruction,
        weights_read: weights.read,
        weights_address: weights.address,
        inputs_read: inputs.read,
        inputs_address: inputs.address,
        results_address: pointer('outputs', ports.valid),
        has_biases: reading('has_biases', readsBiases),
        stored_lanes: inputs.stored,
        one_lanes: inputs.ones,
        transposes: inputs.transposes,
        transposer_shift: late('shifts', inputs.shifts),
        transposer_sideways: late('was_sideways', inputs.sideways),
      };
    },
    { keep: true },
  );
}

function delayer(m: Builder) {
  const path = new Datapath(m, false);
  return (name: string, value: Wire, cycles: number) =>
    path.delayed(name, value, cycles, { reset: 0 });
}

/** Each streamed row's orders follow it down delay lines, to reach the banks when its sums do. */
function bankedSlots(m: Builder, architecture: Architecture, timer: JobTimer) {
  const { load, stream, accumulates, emits } = timer;
  const { adderLatency } = architecture.arithmetic;
  const after = delayer(m);
  const untilRead = transitOf(architecture) - 1;
  const untilWrite = readLatency + untilRead + adderLatency;
  const swap = after('first_row', timer.startsStream, readLatency + 1);
  const firstRead = after('first_row', swap, untilRead);
  const reads = after('reads', stream.active.and(accumulates), readLatency + untilRead);
  const writes = after('writes', stream.active.and(emits.not()), untilWrite);
  const addressing = (enable: Wire, first: Wire) =>
    concat(enable.and(first), enable.and(first.not()));
  return {
    array: after('array', concat(stream.active, load.active), readLatency),
    swap,
    read: addressing(reads, firstRead),
    accumulate: after('accumulate', reads, 1),
    write: addressing(writes, after('first_row', firstRead, adderLatency)),
    emit: after('emits', stream.active.and(emits), untilWrite),
  };
}

function drainingSlots(m: Builder, architecture: Architecture, { stream, tail }: JobTimer) {
  const after = delayer(m);
  const settling = settlingOf(architecture);
  // The tail of a job that does not finish its sums ends before they have settled.
  const starts = tail.active.and(tail.index.eq(settling - 2));
  const drains = burst(m, 'drain', starts, architecture.parameters.size - 1).active;
  const array = after('array', concat(stream.active.or(drains), drains), readLatency);
  return { array, emit: array.bit(0) };
}
