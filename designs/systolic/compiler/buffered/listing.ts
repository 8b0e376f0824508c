/** A program as text: how its layers are tiled, and its first commands. */
import { Timeline } from '../../model/timeline.ts';
import { isTransfer, type Command } from './commands.ts';
import type { Program } from './network.ts';
import { chunkCount, pieceKinds } from './pieces.ts';
import { scheduleOf } from './schedule.ts';
import type { Target, TiledLayer } from './tiling.ts';

const listedCommands = 40;

export function listProgram(target: Target, { tiling, layers }: Program): string {
  const { outer, group } = tiling.choice;
  const lines = tiling.layers.flatMap((tiled, place) => [
    `# layer ${layers[place]!.layer.index}: ${describeCut(tiled)}; ${outer} outermost, ${group} parts at a time`,
    `#   ${describePools(tiled)}`,
  ]);
  const timeline = new Timeline(target);
  let listed = 0;
  for (const command of scheduleOf(target, tiling)) {
    if (listed++ === listedCommands) {
      lines.push('    ...');
      break;
    }
    lines.push(`${String(timeline.now).padStart(7)}  ${describeCommand(command)}`);
    timeline.add(command);
  }
  return `${lines.join('\n')}\n`;
}

function describeCut(layer: TiledLayer): string {
  const { rows, columns, bands, chunk } = layer;
  return [
    `${rows.blocks * columns.blocks} blocks of ${rows.length} rows by ${columns.length} outputs a command`,
    chunkCount(layer) > 1 && `${chunk} terms at a time`,
    bands && `bands of ${bands.height} rows of windows`,
  ]
    .filter(Boolean)
    .join(', ');
}

function describePools({ pools, keptOutputs }: TiledLayer): string {
  return pieceKinds
    .filter((kind) => pools[kind].slots > 0)
    .map((kind) => {
      const { slots, slotWords, buffer } = pools[kind];
      const kept = kind === 'outputs' && keptOutputs ? 'kept ' : '';
      return `${kept}${kind}: ${slots} x ${slotWords} words at ${buffer}`;
    })
    .join('; ');
}

function describeCommand(command: Command): string {
  if (isTransfer(command)) {
    const { buffer, lastWord } = command.fields;
    const what = command.operation === 'table' ? '' : ` ${command.kind}`;
    return `${command.operation}${what}, ${lastWord + 1} words at ${buffer}`;
  }
  if (command.operation !== 'compute') return command.operation;
  const { step, fields, cycles } = command;
  const terms = `terms ${step.chunk.first} to ${step.chunk.first + step.chunk.terms - 1}`;
  return `compute ${fields.lastJob + 1} jobs, ${terms}, ${cycles} cycles`;
}
