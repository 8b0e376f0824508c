/** The commands for a step, and their bits. */
import { activations } from '../../hardware/instruction.ts';
import { operationBits, operations, programAddressBits } from '../../hardware/buffered/command.ts';
import type { ComputeFields, TransferFields } from '../../hardware/buffered/command.ts';
import { bandWords, jobCycles, jobWords, periodOf, type PieceKind } from './pieces.ts';
import type { Step } from './steps.ts';
import { keptPitch, type Target } from './tiling.ts';

/** Moves words of the piece of one `kind` that `step` needs, from its word `first` on. */
export interface Transfer {
  operation: 'load' | 'store' | 'table';
  step: Step;
  kind: PieceKind | 'instructions';
  first: number;
  fields: TransferFields;
}

export interface Compute {
  operation: 'compute';
  step: Step;
  fields: ComputeFields;
  /** Of all its jobs. */
  cycles: number;
}

export type Command = Transfer | Compute | { operation: 'wait' | 'halt'; step: Step };

export function isTransfer(command: Command): command is Transfer {
  return 'kind' in command;
}

export function wordsOfJob({ architecture }: Target, { layer, rows, columns, chunk }: Step) {
  return jobWords(architecture, layer, { rows: rows.length, columns: columns.length }, chunk);
}

export function wordsOfPiece(target: Target, step: Step, kind: PieceKind): number {
  const { layer, rows, columns, run, chunk } = step;
  if (kind === 'inputs' && run) return bandWords(layer.bands!, run.bandHeight);
  if (!chunk.finishes && (kind === 'biases' || kind === 'outputs')) return 0;
  const [down, across] = [kind === 'inputs' || kind === 'outputs', kind !== 'inputs'];
  return wordsOfJob(target, step)[kind] * (down ? rows.blocks : 1) * (across ? columns.blocks : 1);
}

/** `place` is where the piece starts. */
export function transferOf(
  { buffer }: Target,
  step: Step,
  kind: PieceKind,
  place: Record<'dram' | 'buffer', number>,
  [first, words]: [number, number],
): Transfer {
  const bytes = buffer.rowBytes[kind];
  const dram = place.dram + first * bytes;
  const fields = { dram, buffer: place.buffer + first, lastWord: words - 1, bytes };
  return { operation: kind === 'outputs' ? 'store' : 'load', step, kind, first, fields };
}

/** Fills the sequencer's table with where each term lies in its window. */
export function tableOf({ buffer }: Target, step: Step): Transfer {
  const fields = {
    dram: 2 ** programAddressBits,
    buffer: 0,
    lastWord: step.layer.shape.inputs - 1,
    bytes: Math.ceil(buffer.addressBits / 8),
  };
  return { operation: 'table', step, kind: 'instructions', first: 0, fields };
}

/**
 * `slots` says where each piece starts in the buffer. For kept inputs or outputs, it is where those of
 * the step's rows do, and `inputPitch` is how many words a block of kept inputs has.
 */
export function computeOf(
  target: Target,
  step: Step,
  slots: Record<PieceKind, number>,
  inputPitch?: number,
): Compute {
  const { architecture } = target;
  const { dataflow, size } = architecture.parameters;
  const { layer, rows, columns, run, chunk } = step;
  const { settings, ones } = layer.shape;
  const words = wordsOfJob(target, step);
  const jobs = rows.blocks * columns.blocks;
  const down = (stride: number) => (rows.blocks > 1 ? stride : 0);
  const across = (stride: number) => (columns.blocks > 1 ? stride : 0);
  const length = dataflow === 'is' ? columns.length : rows.length;

  let [inputs, inputsStride, windowStride] = [slots.inputs, words.inputs, 0];
  if (run) {
    const { axes, pitches } = layer.bands!;
    const lanes = architecture.lanes.inputs;
    const stride = axes.at(-1)!.stride * pitches.at(-1)!;
    inputs += run.word + (rows.first / lanes) * stride;
    inputsStride = (rows.length / lanes) * stride;
    if (rows.length > lanes) windowStride = stride;
  } else if (inputPitch !== undefined) {
    if (chunk.inputs > 0)
      inputs += dataflow === 'is' ? chunk.first : (chunk.first / size) * rows.length;
    inputsStride = inputPitch;
  }
  let [outputs, outputsStride] = [slots.outputs, jobs > 1 ? words.outputs : 0];
  if (layer.keptOutputs) {
    outputs += dataflow === 'is' ? columns.first : (columns.first / columns.length) * rows.length;
    if (rows.blocks > 1) outputsStride = keptPitch(architecture, layer);
  }
  const sharesBanks = jobs > 1 && (chunk.first > 0 || !chunk.finishes);
  const fields: ComputeFields = {
    lastJob: jobs - 1,
    lastTile: Math.ceil(chunk.terms / size) - 1,
    lastRow: (architecture.banked ? length : chunk.terms) - 1,
    lastCycle: periodOf(architecture, layer, length) - 1,
    terms: chunk.inputs,
    weights: slots.weights,
    weightsStride: across(words.weights),
    inputs,
    inputsStride: down(inputsStride),
    outputs,
    outputsStride,
    biases: slots.biases,
    biasesStride: across(words.biases),
    sumsStride: sharesBanks ? Math.ceil(length / size) : 0,
    windows: run ? 1 : 0,
    windowStride,
    transposed: layer.keptInputs ? 1 : 0,
    continues: chunk.first > 0 ? 1 : 0,
    finishes: chunk.finishes ? 1 : 0,
    ones: ones ? 1 : 0,
    activation: activations.indexOf(settings.activation),
    lmul: settings.lmul ? 1 : 0,
    shift: settings.shift,
  };
  const cycles = jobs * jobCycles(architecture, layer, length, chunk);
  return { operation: 'compute', step, fields, cycles };
}

/** A command as the beats in which it is fetched. */
export function encodeCommand({ commands }: Target, command: Command): bigint[] {
  let operands = 0n;
  if (isTransfer(command)) operands = commands.transfer.encode(command.fields);
  if (command.operation === 'compute') operands = commands.compute.encode(command.fields);
  const word = (operands << BigInt(operationBits)) | BigInt(operations.indexOf(command.operation));
  const bits = 8 * commands.beatBytes;
  return Array.from({ length: commands.beats[command.operation] }, (_, beat) =>
    BigInt.asUintN(bits, word >> BigInt(beat * bits)),
  );
}
