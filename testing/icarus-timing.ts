/** A mapped netlist in Icarus Verilog, with the delays of an SDF file. */
import type { Expression } from '../flow/formats/liberty-expression.ts';
import { clockPort, type Netlist, writeNetlist } from '../flow/formats/netlist.ts';
import type { Library } from '../flow/pdk/library.ts';
import { icarus, type Vector } from './icarus.ts';

const operators = { and: '&', or: '|', xor: '^' };

function inVerilog(expression: Expression): string {
  if (expression.op === 'pin') return expression.name;
  if (expression.op === 'constant') return `1'b${expression.value}`;
  if (expression.op === 'not') return `(~${inVerilog(expression.operand)})`;
  return `(${inVerilog(expression.left)} ${operators[expression.op]} ${inVerilog(expression.right)})`;
}

/** Icarus's `$sdf_annotate` skips `COND`, so each cell's entries become its own `specify` block. */
function pathsByInstance(sdf: string): Map<string, string[]> {
  const scale = /TIMESCALE 1ps/.test(sdf) ? 1e-3 : 1;
  const entry =
    /(?:\(COND (.*)\n\s*)?\(IOPATH (?:\(\w+ )?(\w+)\)? (\w+) (\(.*?\))(?: (\(.*?\)))?\)/g;
  const latest = (triple: string) => scale * Number(/([\d.]+)\)/.exec(triple)?.[1] ?? 0);
  return new Map(
    sdf.split('(CELL\n').map((cell) => {
      const entries = [...cell.matchAll(entry)];
      const paths = entries.flatMap(([, condition, from, to, rise, fall = rise]) => {
        const isDefault =
          !condition && entries.some((it) => it[1] && it[2] === from && it[3] === to);
        const path = `(${from!} => ${to!}) = (${latest(rise!)}, ${latest(fall!)});`;
        return isDefault ? [] : condition ? `if (${condition}) ${path}` : path;
      });
      return [/\(INSTANCE (\w*)/.exec(cell)?.[1] ?? '', paths];
    }),
  );
}

/** Each vector is a cycle. The first is warm-up, and is not in the dump that this returns. */
export function dumpWithDelays(
  netlist: Netlist,
  library: Library,
  sdf: string,
  vectors: readonly Vector[],
  periodNs: number,
): string {
  const paths = pathsByInstance(sdf);
  const models = netlist.cells.map(({ name, type }) => {
    const { inputs, outputs, flipFlop } = library.cells.get(type)!;
    const ports = [
      ...inputs.map((pin) => `input ${pin}`),
      ...outputs.map((pin) => `output ${pin.name}`),
    ];
    const state =
      flipFlop &&
      `reg ${flipFlop.state} = 0; wire ${flipFlop.inverted} = ~${flipFlop.state};
       always @(posedge ${inVerilog(flipFlop.clock)}) ${flipFlop.state} <= ${inVerilog(flipFlop.next)};`;
    // A primitive keeps the zero-delay steps of an expression from reaching the path.
    const logic = outputs.map((pin) => `buf (${pin.name}, ${inVerilog(pin.function!)});`);
    const specify = paths.get(name)?.join('\n') ?? '';
    return `module ${name}_model (${ports.join(', ')});\n${state ?? ''}\n${logic.join('\n')}
      specify\n${specify}\nendspecify\nendmodule`;
  });
  const inputs = netlist.ports.filter(({ direction }) => direction === 'input');
  const cycles = vectors.map((vector) => {
    const pokes = Object.entries(vector).map(([port, value]) => `${port} <= ${String(value)};`);
    return `${clockPort} = 1; ${pokes.join(' ')} #${periodNs / 2} ${clockPort} = 0; #${periodNs / 2};`;
  });
  const declared = inputs.filter(({ name }) => name !== clockPort);
  const bench = `module bench;
    reg ${clockPort} = 0;
    ${declared.map(({ name, nets }) => `reg [${nets.length - 1}:0] ${name} = 0;`).join('\n')}
    ${netlist.name} top (${inputs.map(({ name }) => `.${name}(${name})`).join(', ')});
    initial begin
      #${periodNs} ${cycles[0]!}
      $dumpfile("wave.vcd");
      $dumpvars(2, top);
      ${cycles.slice(1).join('\n')}
      $finish;
    end
  endmodule`;
  const cells = netlist.cells.map((cell) => ({ ...cell, type: `${cell.name}_model` }));
  const source = [
    '`timescale 1ns/10fs',
    ...models,
    writeNetlist({ ...netlist, cells }),
    bench,
  ].join('\n');
  const vcd = icarus({ 'all.v': source }, 'wave.vcd', ['-gspecify']);
  const start = Number(/^#(\d+)/m.exec(vcd)![1]);
  return vcd.replace(/^#(\d+)/gm, (_, time: string) => `#${Number(time) - start}`);
}
