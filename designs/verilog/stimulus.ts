import { quote } from '../../common/input-error.ts';
import type { Imported, Port } from '../../rtl/index.ts';
import { refuse } from '../network/refuse.ts';
import type { VerilogHardware, VerilogWorkload } from './schema.ts';
import type { Cell, Vectors } from './vectors.ts';

export interface Expectation {
  port: Port;
  line: number;
  value: bigint | number;
}

/** Vectors fitted to a design's ports, which go by the imported module's names. */
export interface Stimulus {
  rows: { inputs: [port: string, value: bigint][]; expected: Expectation[]; hasResult?: boolean }[];
  reset: [port: string, activeLevel: number][];
  latency: number;
  ready?: string;
  valid?: string;
}

/** Columns that only count the rows, unless a port has that name. */
const rowCounter = /^(cycle|time|index|step)$/i;

export function stimulusOf(
  { module, clock, portNames }: Imported,
  vectors: Vectors,
  workload: VerilogWorkload,
  parameters: VerilogHardware,
): Stimulus {
  const find = (ports: readonly Port[], name: string) =>
    ports.find((port) => port.name === portNames.get(name));
  const namesOf = (ports: readonly Port[]) =>
    [...portNames.keys()].filter((name) => find(ports, name));
  const control = (setting: string, side: 'inputs' | 'outputs', name: string) => {
    const bits = module[side].filter(({ width }) => width === 1);
    const known = `the one-bit ${side} of ${workload.top}: ${namesOf(bits).join(', ') || 'none'}`;
    return (find(bits, name) ?? refuse(`workload.${setting}: ${name} is not among ${known}`)).name;
  };
  const reset = Object.entries(workload.reset ?? {}).map(([name, level]): [string, number] => [
    control('reset', 'inputs', name),
    level,
  ]);

  const rows: Stimulus['rows'] = vectors.rows.map(() => ({ inputs: [], expected: [] }));
  for (const [column, name] of vectors.columns.entries()) {
    const [input, output] = [find(module.inputs, name), find(module.outputs, name)];
    const given = vectors.rows.flatMap(({ line, cells }, row) =>
      cells[column] === undefined || cells[column] === null
        ? []
        : [{ cell: cells[column], line, row: rows[row]! }],
    );
    if (input) {
      for (const { cell, line, row } of given) {
        row.inputs.push([
          input.name,
          inputValue(cell, input, `Line ${line} of the vectors, ${name}`),
        ]);
      }
    } else if (output) {
      for (const [row, { cells }] of vectors.rows.entries()) {
        if (cells[column] !== undefined) rows[row]!.hasResult = true;
      }
      const hasNegatives = given.some(({ cell }) => typeof cell !== 'object' && cell < 0);
      const port = { ...output, signed: output.signed || hasNegatives };
      for (const { cell, line, row } of given) {
        row.expected.push({ port, line, value: expectedValue(cell, port) });
      }
    } else if (name !== clock && !rowCounter.test(name)) {
      const ports = [...portNames.keys()].join(', ');
      refuse(`The vectors' column ${quote(name)} is no port of ${workload.top}: it has ${ports}`);
    } else if (name === clock && new Set(given.map(({ cell }) => cell)).size > 1) {
      refuse(`The vectors toggle the clock ${name}, but a row is a whole cycle: leave it out`);
    }
  }

  const missing = namesOf(module.inputs).filter(
    (name) => !vectors.columns.includes(name) && !Object.hasOwn(workload.reset ?? {}, name),
  );
  if (missing.length > 0) {
    refuse(
      `The vectors have no column for ${missing.join(', ')}. ` +
        'Every input needs one, but the clock and those in workload.reset',
    );
  }
  if (workload.valid && !rows.some(({ hasResult }) => hasResult)) {
    refuse("workload.valid needs an output's column, to count the results: x leaves one unchecked");
  }
  return {
    rows,
    reset,
    latency: latencyOf(workload, parameters),
    ready: workload.ready && control('ready', 'outputs', workload.ready),
    valid: workload.valid && control('valid', 'outputs', workload.valid),
  };
}

function inputValue(cell: NonNullable<Cell>, { width }: Port, place: string): bigint {
  if (typeof cell === 'number') {
    refuse(`${place}: an input must be a whole number, not ${cell}`);
  }
  const value = typeof cell === 'object' ? cell.bits : cell;
  const fits = [BigInt.asIntN(width, value), BigInt.asUintN(width, value)].includes(value);
  return fits ? value : refuse(`${place}: ${value} does not fit in ${width} bits`);
}

/** An expected value need not fit: a port that is too narrow shows as error. */
function expectedValue(cell: NonNullable<Cell>, { width, signed }: Port): bigint | number {
  if (typeof cell !== 'object') return cell;
  return signed && cell.bits >> BigInt(width) === 0n ? BigInt.asIntN(width, cell.bits) : cell.bits;
}

function latencyOf({ latency = 0 }: VerilogWorkload, parameters: VerilogHardware): number {
  const cycles = typeof latency === 'number' ? latency : parameters[latency];
  if (typeof cycles === 'number' && Number.isInteger(cycles) && cycles >= 0) return cycles;
  return refuse(`workload.latency: the sweep must give the parameter ${latency} a whole number`);
}
