import { checkFlag, checkOptions, checkText } from '../arguments.ts';
import { RtlError } from '../error.ts';
import type { JsonCell, JsonModule, Net } from './netlist.ts';
import { importModules, type Imported, type ImportOptions } from './yosys.ts';

export interface BlifOptions extends ImportOptions {
  /** Whether ports `a[0]`, `a[1]`… become one port `a`, as they do by default. */
  mergeVectors?: boolean;
}

interface Statement {
  line: number;
  words: string[];
  /** The rows of a `.names` table. */
  rows: string[][];
}

/** Reads the Berkeley Logic Interchange Format. The top is by default the first model. */
export function fromBlif(text: string, options: BlifOptions = {}): Imported {
  checkText(text, 'The BLIF text');
  checkOptions(options, ['top', 'clock', 'mergeVectors'], 'fromBlif', arguments.length > 2);
  const { top, clock, mergeVectors = true } = options;
  checkFlag(mergeVectors, 'mergeVectors');
  const models = new Map<string, Model>();
  let model: Model | undefined;
  for (const statement of statementsOf(text)) {
    const [keyword, name = 'top'] = statement.words;
    if (keyword === '.model') {
      if (models.has(name)) fail(statement.line, `the model ${name} is defined twice`);
      models.set(name, (model = new Model()));
    } else if (!model) fail(statement.line, `${keyword!} stands outside a .model`);
    else if (keyword === '.end') model = undefined;
    else model.read(statement);
  }
  const topName = top ?? [...models.keys()][0];
  if (topName === undefined) throw new RtlError('The BLIF text has no .model');
  const modules = [...models].map(
    ([name, it]) => [name, it.toJson(mergeVectors && name === topName)] as const,
  );
  return importModules(new Map(modules), topName, clock);
}

function fail(line: number, problem: string): never {
  throw new RtlError(`BLIF line ${line}: ${problem}`);
}

function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  let pending = '';
  [...text.split(/\r\n?|\n/), ''].forEach((source, index) => {
    const content = pending + source.replace(/#.*/, '').trim();
    pending = content.endsWith('\\') ? `${content.slice(0, -1)} ` : '';
    if (pending || !content) return;
    const words = content.trim().split(/\s+/);
    if (content.startsWith('.')) statements.push({ line: index + 1, words, rows: [] });
    else if (statements.at(-1)?.words[0] === '.names') statements.at(-1)!.rows.push(words);
    else fail(index + 1, `expected a command, not ${words[0]!}`);
  });
  return statements;
}

/** Names, attributes and timing figures, which do not change what a model computes. */
const annotations =
  /^\.(attr|cname|area|delay|wire_load_slope|wire|(default_)?(input_arrival|output_required|input_drive|output_load|max_input_load))$/;

/** One model, restated in Yosys's cells. */
class Model {
  readonly #nets = new Map<string, { bits: [number]; attributes?: { init: string } }>();
  readonly #ports = new Map<string, { direction: string; name: string }>();
  readonly #cells: JsonCell[] = [];
  #isBlackBox = false;

  read(statement: Statement): void {
    const { line } = statement;
    const [keyword, ...words] = statement.words as [string, ...string[]];
    if (keyword === '.inputs' || keyword === '.outputs' || keyword === '.clock') {
      const direction = keyword === '.outputs' ? 'output' : 'input';
      for (const name of words) {
        // A net may be both an input and an output, but two ports cannot share a name.
        const isTaken = (this.#ports.get(name)?.direction ?? direction) !== direction;
        this.#ports.set(isTaken ? `${direction}_${name}` : name, { direction, name });
      }
    } else if (keyword === '.names') this.#table(statement, words);
    else if (keyword === '.latch') this.#latch(line, words);
    else if (keyword === '.subckt' || keyword === '.gate') this.#instance(line, words);
    else if (keyword === '.conn' && words.length === 2)
      this.#add(line, '$_BUF_', { A: [words[0]!], Y: [words[1]!] });
    else if (keyword === '.blackbox') this.#isBlackBox = true;
    else if (!annotations.test(keyword)) fail(line, `${keyword} is not supported`);
  }

  toJson(mergeVectors: boolean): JsonModule {
    const ports = new Map<string, { direction: string; bits: Net[] }>();
    const vectors = new Map<string, string[]>();
    const vectorOf = (port: string) => /^(.+)\[(\d+)\]$/.exec(port) ?? [];
    for (const port of mergeVectors ? this.#ports.keys() : []) {
      const [, vector] = vectorOf(port);
      if (vector && !this.#ports.has(vector))
        vectors.set(vector, [...(vectors.get(vector) ?? []), port]);
    }
    for (const [port, { direction }] of this.#ports) {
      const [, vector = ''] = vectorOf(port);
      const siblings = vectors.get(vector);
      const merges = siblings?.every((it) => this.#ports.get(it)!.direction === direction);
      if (merges && ports.has(vector)) continue;
      const members = merges
        ? siblings!.toSorted((a, b) => Number(vectorOf(a)[2]) - Number(vectorOf(b)[2]))
        : [port];
      const bits = members.map((member) => this.#net(this.#ports.get(member)!.name));
      ports.set(merges ? vector : port, { direction, bits });
    }
    return {
      attributes: { blackbox: Number(this.#isBlackBox) },
      ports: Object.fromEntries(ports),
      cells: Object.fromEntries(this.#cells.map((cell, index) => [`cell${index}`, cell])),
      netnames: Object.fromEntries(this.#nets),
    };
  }

  #net(name: string): number {
    if (!this.#nets.has(name)) this.#nets.set(name, { bits: [this.#nets.size] });
    return this.#nets.get(name)!.bits[0];
  }

  #add(line: number, type: string, pins: Record<string, string[]>, parameters = {}): void {
    const connections = Object.fromEntries(
      Object.entries(pins).map(([pin, names]) => [pin, names.map((name) => this.#net(name))]),
    );
    this.#cells.push({ type, connections, parameters, attributes: { src: `BLIF:${line}` } });
  }

  #table({ line, rows }: Statement, names: string[]): void {
    const [inputs, output] = [
      names.slice(0, -1),
      names.at(-1) ?? fail(line, '.names needs an output'),
    ];
    const result = rows[0]?.at(-1) ?? '1';
    const patterns = rows.map((row) => {
      const pattern = row.slice(0, -1).join('');
      if (
        pattern.length !== inputs.length ||
        !/^[01-]*$/.test(pattern) ||
        row.at(-1) !== result ||
        !/^[01]$/.test(result)
      ) {
        fail(
          line,
          `each row for ${output} needs ${inputs.length} of 0, 1 and -, then the same 0 or 1, unlike "${row.join(' ')}"`,
        );
      }
      return pattern;
    });
    if (inputs.length === 1 && patterns.join() === result) {
      this.#add(line, '$_BUF_', { A: inputs, Y: [output] });
      return;
    }
    const demands = Array.from(patterns.join(''), (digit) => ({ 0: '01', 1: '10' })[digit] ?? '00');
    // A name with a space is none of the file's.
    const covered = result === '1' ? output : `$not ${output}`;
    this.#add(
      line,
      '$sop',
      { A: inputs, Y: [covered] },
      { DEPTH: rows.length, TABLE: demands.reverse().join('') },
    );
    if (covered !== output) this.#add(line, '$_NOT_', { A: [covered], Y: [output] });
  }

  #latch(line: number, words: string[]): void {
    const [input, output, ...rest] = words;
    const initial = rest.length % 2 === 1 ? rest.pop()! : '3';
    const [kind = 're', control = 'NIL'] = rest;
    const type = { re: '$_DFF_P_', fe: '$_DFF_N_', ah: '$dlatch', al: '$dlatch', as: '$dlatch' }[
      kind
    ];
    if (!input || !output || !type || rest.length > 2 || !/^[0-3]$/.test(initial)) {
      fail(line, 'expected .latch INPUT OUTPUT [re|fe|ah|al|as CLOCK] [0|1|2|3]');
    }
    const pins = { D: [input], Q: [output] };
    if (control === 'NIL' && kind === 're') this.#add(line, '$_FF_', pins);
    else this.#add(line, type, { ...pins, C: [control] });
    if (initial === '1') this.#nets.get(output)!.attributes = { init: '1' };
  }

  #instance(line: number, [type, ...pins]: string[]): void {
    const pairs = pins.map((pin) => {
      const [, formal, actual] =
        /^([^=]+)=(.+)$/.exec(pin) ?? fail(line, `expected PORT=NET, not ${pin}`);
      return [formal!, [actual!]] as [string, string[]];
    });
    if (type === undefined) fail(line, 'an instance needs a model');
    if (/^\$[a-z]/.test(type) && !type.startsWith('$paramod')) {
      fail(line, `${type} is a word-level cell: run Yosys's techmap pass before write_blif`);
    }
    this.#add(line, type, Object.fromEntries(pairs));
  }
}
