/** The DRAM behind a buffered chip's port, and a program run against it. */
import { StepFailure } from '../../../../explore/point/failure.ts';
import type { Simulator } from '../../../../rtl/index.ts';
import { encodeCommand, isTransfer, type Transfer } from '../../compiler/buffered/commands.ts';
import { loadedWord, storedWord, type LayerBits } from '../../compiler/buffered/layout.ts';
import { scheduleOf } from '../../compiler/buffered/schedule.ts';
import type { Target, Tiling } from '../../compiler/buffered/tiling.ts';
import { inputBits, weightBits, type Codec, type EncodedInputs } from '../../compiler/codec.ts';
import { perByte, rateOf } from '../../model/bandwidth.ts';
import { Timeline } from '../../model/timeline.ts';

export function layerBits(codec: Codec, inputs?: EncodedInputs): LayerBits {
  const columns = codec.weights.length / codec.terms;
  return {
    input: (row, term) => inputBits(inputs!, row, term),
    weight: (term, column) => weightBits(codec, columns, term, column),
    bias: (column) => codec.biases![column] ?? 0,
  };
}

export interface Host {
  /** For each layer of the chain. */
  layers: LayerBits[];
  /** Takes each output that the chip stores, padding included. */
  store(row: number, column: number, bits: number): void;
  /** Whether DRAM is ready, in place of its bandwidth. The schedule model then does not apply. */
  isReady?: () => boolean;
}

/**
 * Runs a program, and says whether it ended within `mostCycles`; if not, the chip needs a reset. DRAM is
 * made up as it is asked for. Any other request than the program's, and any command that starts in
 * another cycle than the schedule model says, is a mismatch.
 */
export function runProgram(
  chip: Simulator,
  target: Target,
  tiling: Tiling,
  host: Host,
  mostCycles = Infinity,
): boolean {
  const { architecture, commands } = target;
  const rate = rateOf(architecture.parameters);
  const timeline = new Timeline(target);
  const counted = { cycles: 0, computing: 0 };
  const fail = (message: string): never => {
    throw new StepFailure('mismatch', `In cycle ${counted.cycles}, the chip ${message}`);
  };
  // No output depends on an input, so peeks come first, and the logic settles once in a cycle.
  const step = (drive?: () => void) => {
    counted.cycles++;
    if (chip.peek('computing')) counted.computing++;
    drive?.();
    chip.step();
  };
  function awaitOutput(name: 'request' | 'done', cycle: number): void {
    const deadline = host.isReady ? counted.cycles + cycle : cycle;
    while (!chip.peek(name)) {
      if (counted.cycles >= deadline) fail(`has not raised ${name}, as its schedule says`);
      step();
    }
    if (!host.isReady && counted.cycles < cycle) fail(`raises ${name}, due in cycle ${cycle}`);
  }
  /** Serves beats at rising addresses, each once DRAM has had the time for its bytes. */
  function burst(
    { dram, bytes, beats, writes }: Record<'dram' | 'bytes' | 'beats', number> & { writes: bigint },
    serve: (beat: number) => void,
  ): void {
    let credit = 0;
    for (let beat = 0; beat < beats;) {
      const isReady = host.isReady?.() ?? (credit += rate) >= (beat + 1) * bytes * perByte;
      const address = dram + beat * bytes;
      const isAsked =
        chip.peek('request') &&
        chip.peek('write') === writes &&
        Number(chip.peek('address')) === address &&
        Number(chip.peek('bytes')) === bytes;
      if (!isAsked) fail(`does not ask to ${writes ? 'write' : 'read'} ${bytes} B at ${address}`);
      step(() => {
        if (isReady) serve(beat++);
        chip.poke('ready', isReady);
      });
    }
  }
  function move(transfer: Transfer, word: number): void {
    if (transfer.operation === 'store') {
      const width = architecture.arithmetic.input.portWidth;
      const data = chip.peek('write_data');
      storedWord(target, transfer.step, word).forEach(({ row, column }, lane) => {
        host.store(row, column, Number(BigInt.asUintN(width, data >> BigInt(lane * width))));
      });
      return;
    }
    const { width, lanes } = loadedWord(target, transfer, word);
    const bits = host.layers[transfer.step.layer.place]!;
    const data = lanes.reduceRight(
      (all, valueIn) => (all << BigInt(width)) | BigInt.asUintN(width, BigInt(valueIn(bits))),
      0n,
    );
    chip.poke('read_data', data);
  }

  chip.poke('start', 1);
  chip.step();
  chip.poke('start', 0);
  let counter = 0;
  for (const command of scheduleOf(target, tiling)) {
    const due = timeline.now;
    timeline.add(command);
    if (timeline.now > mostCycles) return false;
    awaitOutput('request', due);
    const words = encodeCommand(target, command);
    const fetch = { dram: counter, bytes: commands.beatBytes, beats: words.length, writes: 0n };
    burst(fetch, (beat) => chip.poke('read_data', words[beat]!));
    counter += fetch.beats * fetch.bytes;
    if (!isTransfer(command)) continue;
    step();
    const { dram, bytes, lastWord } = command.fields;
    const writes = BigInt(command.operation === 'store');
    burst({ dram, bytes, beats: lastWord + 1, writes }, (it) => move(command, command.first + it));
  }
  awaitOutput('done', timeline.now);
  const stalls = timeline.costs.reduce((sum, cost) => sum + cost.stallCycles, 0);
  if (counted.computing !== timeline.now - stalls) {
    fail(`has computed for ${counted.computing} cycles, not ${timeline.now - stalls}`);
  }
  return true;
}
