import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toVerilog, type Literal, type Module, type Port, type Simulator } from '../rtl/index.ts';

/** One cycle's inputs. An input that is left out keeps its value; `rst` lasts for the cycle. */
export type Vector = Record<string, Literal>;
/** One cycle's outputs, just before its clock edge. */
type Sample = Record<string, bigint>;

/** Runs vectors on one of our simulators, alike in all lanes, and reads lane 0. */
export function runVectors(simulator: Simulator, vectors: readonly Vector[]): Sample[] {
  return vectors.map(({ rst, ...inputs }) => {
    for (const [port, value] of Object.entries(inputs)) simulator.poke(port, value);
    const outputs = simulator.ports.outputs.map(
      ({ name }) => [name, simulator.peek(name)] as const,
    );
    if (rst) simulator.reset();
    else simulator.step();
    return Object.fromEntries(outputs);
  });
}

/** Runs the same vectors on a module's exported Verilog in Icarus. An unknown output bit throws. */
export function runInIcarus(top: Module, vectors: readonly Vector[]): Sample[] {
  const inputs = [{ name: 'rst', width: 1, signed: false }, ...top.inputs];
  let held: Vector = {};
  const words = vectors.map((vector) => {
    const stray = Object.keys(vector).find((port) => !inputs.some(({ name }) => name === port));
    if (stray) throw new Error(`${top.name} has no input ${stray}`);
    held = { ...held, rst: 0, ...vector };
    return inputs
      .map(({ name, width }) =>
        BigInt.asUintN(width, BigInt(held[name] ?? 0))
          .toString(2)
          .padStart(width, '0'),
      )
      .join('');
  });
  const printed = icarus(
    {
      'design.v': toVerilog(top),
      'bench.v': testbench(top, inputs, words.length),
      'vectors.txt': words.join('\n'),
    },
    'samples.txt',
  );
  return printed
    .split('\n')
    .slice(0, -1)
    .map((line, cycle) => {
      if (/[xz]/i.test(line))
        throw new Error(`Icarus gives unknown bits in cycle ${cycle}: ${line}`);
      const values = line.split(' ');
      return Object.fromEntries(
        top.outputs.map(({ name }, port) => [name, BigInt(`0x${values[port]!}`)]),
      );
    });
}

/** Compiles the `.v` files among `files`, runs them, and returns the file `result` that they write. */
export function icarus(
  files: Record<string, string>,
  result: string,
  flags: string[] = [],
): string {
  return compileAndRun(files, result, flags);
}

/** Runs Verilog, and returns what it prints. */
export function icarusLog(source: string): string {
  return compileAndRun({ 'source.v': source });
}

function compileAndRun(
  files: Record<string, string>,
  result?: string,
  flags: string[] = [],
): string {
  const cwd = mkdtempSync(join(tmpdir(), 'ridgeline-icarus-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const sources = Object.keys(files).filter((name) => name.endsWith('.v'));
    execFileSync('iverilog', ['-g2005', ...flags, '-o', 'bench.vvp', ...sources], { cwd });
    const log = execFileSync('vvp', ['-n', 'bench.vvp'], { cwd });
    return result === undefined ? log.toString() : readFileSync(join(cwd, result), 'utf8');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function testbench(top: Module, inputs: readonly Port[], cycles: number): string {
  const names = (ports: readonly Port[]) => ports.map(({ name }) => name);
  const declare = (kind: string, ports: readonly Port[]) =>
    ports.map(({ name, width }) => `${kind} [${width - 1}:0] ${name};`).join('\n');
  const ports = [
    ...(top.hasClock ? ['clk'] : []),
    ...(top.hasReset ? ['rst'] : []),
    ...names([...top.inputs, ...top.outputs]),
  ];
  return `module _bench;
    reg clk = 0;
    ${declare('reg', inputs)}
    ${declare('wire', top.outputs)}
    reg [${inputs.reduce((sum, { width }) => sum + width, -1)}:0] _vectors [0:${cycles - 1}];
    integer _cycle, _file;
    ${top.name} _design (${ports.map((port) => `.${port}(${port})`).join(', ')});
    initial begin
      $readmemb("vectors.txt", _vectors);
      _file = $fopen("samples.txt");
      for (_cycle = 0; _cycle < ${cycles}; _cycle = _cycle + 1) begin
        {${names(inputs).join(', ')}} = _vectors[_cycle];
        #1 $fdisplay(_file, "${top.outputs.map(() => '%h').join(' ')}", ${names(top.outputs).join(', ')});
        clk = 1;
        #1 clk = 0;
      end
      $fclose(_file);
    end
  endmodule\n`;
}
