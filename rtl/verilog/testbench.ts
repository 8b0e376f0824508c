import { checkModule, checkOptions, checkText } from '../arguments.ts';
import { RtlError } from '../error.ts';
import type { Module } from '../ir/module.ts';
import { checkTrace, tracedSignal, type Load, type Trace } from '../testbench/trace.ts';
import { controlPorts, declareParts, resetStyle, type VerilogOptions } from './export.ts';
import { block, declare, indent, instantiate, literal, stringLiteral } from './syntax.ts';

export interface VerilogTestbenchOptions extends VerilogOptions {
  /** A file for the Verilog simulator to dump its waves to. */
  vcd?: string;
}

/**
 * A Verilog module that replays a trace on `toVerilog(top)` and compares every output. It prints
 * each difference, and then `PASS` or `FAIL`.
 */
export function toVerilogTestbench(
  top: Module,
  trace: Trace,
  options: VerilogTestbenchOptions = {},
): string {
  checkModule(top, 'toVerilogTestbench');
  checkTrace(trace, 'toVerilogTestbench');
  checkOptions(options, ['reset', 'vcd'], 'toVerilogTestbench');
  if (options.vcd !== undefined) checkText(options.vcd, 'The option vcd');
  const style = resetStyle(options);
  if (trace.resets.size > 0 && style === 'none') {
    throw new RtlError('The trace has a reset, which Verilog without rst cannot replay');
  }
  const controls = controlPorts(top, style);
  const ports = [...top.inputs, ...top.outputs].map(({ name }) => name);
  const valueAt = (name: string, cycle: number) => {
    const { values, width } = tracedSignal(trace, name);
    return literal(values[cycle]!, width);
  };
  const loads = new Map<number, string[]>();
  for (const load of trace.loads) {
    if (!loads.has(load.cycle)) loads.set(load.cycle, []);
    loads
      .get(load.cycle)!
      .push(
        `tb$design.${placeOf(top, load)} = ${literal(load.value, load.value.toString(2).length)};`,
      );
  }

  // The bench's own names have a $, which no port's has.
  const checks = top.outputs.map(({ name, width }) => [
    `task tb$check_${name}(input integer tb$cycle, ${declare('input', width, 'tb$expected')});`,
    ...indent(
      block(`if (${name} !== tb$expected)`, [
        `$display("cycle %0d: ${name} is %0d, not %0d", tb$cycle, ${name}, tb$expected);`,
        'tb$errors = tb$errors + 1;',
      ]),
    ),
    'endtask',
  ]);
  const cycles = Array.from({ length: trace.cycles }, (_, cycle) => {
    const changed = top.inputs.filter(
      ({ name }) => cycle === 0 || valueAt(name, cycle) !== valueAt(name, cycle - 1),
    );
    let edge = 'clk = 1; #5 clk = 0;';
    // A pulse just after the edge leaves the state that a synchronous reset would.
    if (trace.resets.has(cycle))
      edge =
        style === 'async'
          ? 'clk = 1; #1 rst = 1; #4 clk = 0; rst = 0;'
          : 'rst = 1; #1 clk = 1; #4 clk = 0; rst = 0;';
    return [
      ...(loads.get(cycle) ?? []),
      ...changed.map(({ name }) => `${name} = ${valueAt(name, cycle)};`),
      `#4 ${top.outputs.map(({ name }) => `tb$check_${name}(${cycle}, ${valueAt(name, cycle)});`).join(' ')}`,
      `#1 ${edge}`,
    ];
  });
  const body = [
    'reg clk = 0;',
    ...(controls.includes('rst') ? ['reg rst = 0;'] : []),
    ...top.inputs.map(({ name, width }) => `${declare('reg', width, name)};`),
    ...top.outputs.map(({ name, width }) => `${declare('wire', width, name)};`),
    'integer tb$errors = 0;',
    ...instantiate(
      top.name,
      'tb$design',
      [...controls, ...ports].map((port) => [port, port]),
    ),
    ...checks.flat(),
    ...block('initial', [
      ...(options.vcd === undefined
        ? []
        : [`$dumpfile(${stringLiteral(options.vcd)});`, '$dumpvars;']),
      '#1;',
      ...cycles.flat(),
      'if (tb$errors == 0) $display("PASS");',
      'else $display("FAIL: %0d wrong outputs", tb$errors);',
      '$finish;',
    ]),
  ];
  return [`module ${top.name}_testbench;`, ...indent(body), 'endmodule\n'].join('\n');
}

/** A register or a word of a memory as a path through the Verilog, whose names can differ from ours. */
function placeOf(module: Module, load: Load): string {
  const kind = load.address === undefined ? 'registers' : 'memories';
  const parts = declareParts(module);
  const own = parts[kind][module[kind].findIndex(({ name }) => name === load.name)];
  if (own) return load.address === undefined ? own.name : `${own.name}.words[${load.address}]`;
  const index = module.instances.findIndex(({ name }) => load.name.startsWith(`${name}.`));
  const instance = module.instances[index];
  if (!instance) throw new RtlError(`The trace writes ${load.name}, which ${module.name} lacks`);
  const inner = { ...load, name: load.name.slice(instance.name.length + 1) };
  return `${parts.instances[index]!.name}.${placeOf(instance.module, inner)}`;
}
