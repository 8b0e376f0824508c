import { checkFlag, checkList, checkOptions, checkRecord } from '../arguments.ts';
import { checkChoice, checkInteger } from '../build/checks.ts';
import {
  checkTrace,
  signalsWithReset,
  tracedSignal,
  type Trace,
  type TracedSignal,
} from './trace.ts';

export interface WaveOptions {
  /** By default, all that were traced. */
  signals?: readonly string[];
  /** The first cycle, and the one after the last. */
  from?: number;
  to?: number;
  /** In decimal, the default, signed signals can be negative. */
  radix?: 2 | 8 | 10 | 16;
  /** Names for a signal's values, by value: a list, or a numeric enum. */
  labels?: Record<string, Record<number, string>>;
  /** Uses no box-drawing characters. */
  ascii?: boolean;
  /** The characters in a line, after which the waves continue below. 100 by default. */
  columns?: number;
}

/** A trace as waveforms for a terminal. */
export function renderWaves(trace: Trace, options: WaveOptions = {}): string {
  checkTrace(trace, 'renderWaves');
  const known = ['signals', 'from', 'to', 'radix', 'labels', 'ascii', 'columns'];
  checkOptions(options, known, 'renderWaves', arguments.length > 2);
  const {
    from = 0,
    to = trace.cycles,
    radix = 10,
    labels = {},
    ascii = false,
    columns = 100,
  } = options;
  checkInteger(from, 'The first cycle', 0, trace.cycles);
  checkInteger(to, 'The end of the waves', from, trace.cycles);
  checkInteger(columns, 'The number of columns', 1);
  checkChoice(String(radix), 'A radix', ['2', '8', '10', '16']);
  checkList(options.signals ?? [], 'The option signals');
  checkRecord(labels, 'The option labels', "{ state: ['idle', 'busy'] }");
  checkFlag(ascii, 'ascii');
  const signals =
    options.signals?.map((name) => tracedSignal(trace, name)) ?? signalsWithReset(trace);
  const [low, high, rise, fall, change] = ascii
    ? ['_', '-', '/', '\\', '|']
    : ['▁', '▔', '╱', '╲', '│'];

  const labelsOf = new Map(Object.entries(labels));
  function text({ name, width, signed }: TracedSignal, bits: bigint): string {
    const number = signed && radix === 10 ? BigInt.asIntN(width, bits) : bits;
    return labelsOf.get(name)?.[Number(number)] ?? number.toString(radix);
  }
  let cell = String(to).length + 2;
  for (const signal of signals) {
    for (const value of signal.values.slice(from, to))
      cell = Math.max(cell, text(signal, value).length + 2);
  }
  function draw(signal: TracedSignal, cycle: number, isFirst: boolean): string {
    const value = signal.values[cycle]!;
    const changed = !isFirst && value !== signal.values[cycle - 1];
    if (signal.width > 1 || labelsOf.has(signal.name)) {
      return (changed || isFirst ? change + text(signal, value) : '').padEnd(cell);
    }
    return (changed ? (value ? rise : fall) : '').padEnd(cell, value ? high : low);
  }

  const margin = signals.reduce(
    (widest, { name }) => Math.max(widest, name.length),
    'cycle'.length,
  );
  const perLine = Math.max(1, Math.floor((columns - margin - 1) / cell));
  const blocks: string[] = [];
  for (let start = from; start < to; start += perLine) {
    const cycles = Array.from({ length: Math.min(perLine, to - start) }, (_, at) => start + at);
    const line = (name: string, cellOf: (cycle: number) => string) =>
      `${name.padStart(margin)} ${cycles.map(cellOf).join('')}`.trimEnd();
    const waves = signals.map((signal) =>
      line(signal.name, (cycle) => draw(signal, cycle, cycle === start)),
    );
    blocks.push([line('cycle', (cycle) => String(cycle).padEnd(cell)), ...waves].join('\n'));
  }
  return blocks.join('\n\n');
}
