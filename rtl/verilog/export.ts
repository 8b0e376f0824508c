import { checkModule, checkOptions } from '../arguments.ts';
import { checkChoice } from '../build/checks.ts';
import { digestOf, distinctModules } from '../ir/hierarchy.ts';
import { isClocked, type Module } from '../ir/module.ts';
import { Identifiers, Names, reservedNames } from '../ir/names.ts';
import { Expressions, type Source } from './expressions.ts';
import { memoryModuleName, memoryModuleText, ramShape, type RamShape } from './memory.ts';
import { block, declare, initialBlock, instantiate, literal, moduleText } from './syntax.ts';
import { simulationOnly, stringLiteral } from './syntax.ts';

export interface VerilogModule {
  name: string;
  /** This module's definition alone. */
  text: string;
  /** The module of each instance in it. */
  instances: string[];
  /** Whether it asks to stay a unit. */
  keep: boolean;
  /** Present if the module is a RAM. */
  ram?: RamShape;
}

export interface VerilogOptions {
  /** How `rst` acts: at the clock edge (the default), at once, or not at all, with no such port. */
  reset?: 'sync' | 'async' | 'none';
}

/** The design as Verilog-2005. Equal designs give equal text. */
export function toVerilog(top: Module, options: VerilogOptions = {}): string {
  checkModule(top, 'toVerilog');
  // A design and its testbench may share their options.
  checkOptions(options, ['reset', 'vcd'], 'toVerilog', arguments.length > 2);
  return toVerilogModules(top, options)
    .map(({ text }) => text)
    .join('\n');
}

/** The design's distinct modules, each after those it instantiates, so the top comes last. */
export function toVerilogModules(top: Module, options: VerilogOptions = {}): VerilogModule[] {
  const style = resetStyle(options);
  const modules = distinctModules(top);
  const memories = new Map(
    modules.flatMap((module) => module.memories).map((it) => [memoryModuleName(it), it]),
  );
  const names = new Names([top.name, ...memories.keys()]);
  const moduleNames = new Map(
    modules.map((module) => [
      digestOf(module),
      module === top ? top.name : names.claim(module.name),
    ]),
  );
  const nameOf = (module: Module) => moduleNames.get(digestOf(module))!;
  return [
    ...[...memories].map(([name, memory]) => ({
      name,
      text: memoryModuleText(memory),
      instances: [],
      keep: false,
      ram: memory.contents ? undefined : ramShape(memory),
    })),
    ...modules.map((module) => ({
      name: nameOf(module),
      text: writeModule(module, nameOf, style),
      instances: [
        ...module.memories.map(memoryModuleName),
        ...module.instances.map((instance) => nameOf(instance.module)),
      ],
      keep: module.keep,
    })),
  ];
}

type ResetStyle = Required<VerilogOptions>['reset'];

export function resetStyle({ reset = 'sync' }: VerilogOptions): ResetStyle {
  return checkChoice(reset, 'A reset style', ['sync', 'async', 'none']);
}

export function controlPorts({ hasClock, hasReset }: Module, style: ResetStyle): string[] {
  return [...(hasClock ? ['clk'] : []), ...(hasReset && style !== 'none' ? ['rst'] : [])];
}

/** Names a module's registers, memories and instances, and declares the wires that they drive. */
export function declareParts(module: Module) {
  const { inputs, outputs } = module;
  const names = new Identifiers([
    ...reservedNames,
    ...[...inputs, ...outputs].map(({ name }) => name),
  ]);
  const declarations: string[] = [];
  function declared(kind: string, width: number, wanted: string): string {
    const name = names.claim(wanted);
    declarations.push(`${declare(kind, width, name)};`);
    return name;
  }

  const registers = module.registers.map((register) => ({
    ...register,
    name: declared('reg', register.width, register.name),
  }));
  const memories = module.memories.map((memory) => ({
    ...memory,
    name: names.claim(memory.name),
    results: memory.reads.map((_, port) =>
      declared('wire', memory.width, `${memory.name}_r${port}`),
    ),
  }));
  const instances = module.instances.map((instance) => ({
    ...instance,
    name: names.claim(instance.name),
    results: instance.module.outputs.map(({ name, width }) =>
      declared('wire', width, `${instance.name}_${name}`),
    ),
  }));
  return { names, declarations, registers, memories, instances };
}

function writeModule(
  module: Module,
  moduleNameOf: (module: Module) => string,
  style: ResetStyle,
): string {
  const { inputs, outputs } = module;
  const { names, declarations, registers, memories, instances } = declareParts(module);
  const logic = new Expressions(module, names, (source: Source) => {
    if (source.op === 'input') return inputs[source.port]!.name;
    if (source.op === 'register') return registers[source.register]!.name;
    const part = source.op === 'read' ? memories[source.memory] : instances[source.instance];
    return part!.results[source.port]!;
  });

  const memoryInstances = memories.map((memory) => {
    const connections: [string, string][] = isClocked(memory) ? [['clk', 'clk']] : [];
    memory.writes.forEach((port, index) => {
      for (const pin of ['enable', 'address', 'data'] as const) {
        connections.push([`w${index}_${pin}`, logic.text(port[pin])]);
      }
    });
    memory.reads.forEach(({ enable, address }, index) => {
      if (enable !== undefined) connections.push([`r${index}_enable`, logic.text(enable)]);
      connections.push([`r${index}_address`, logic.text(address)]);
      connections.push([`r${index}_data`, memory.results[index]!]);
    });
    return instantiate(memoryModuleName(memory), memory.name, connections);
  });
  const moduleInstances = instances.map(({ module: child, name, inputs: drivers, results }) =>
    instantiate(moduleNameOf(child), name, [
      ...controlPorts(child, style).map((port) => [port, port] as const),
      ...child.inputs.map((port, index) => [port.name, logic.text(drivers[index]!)] as const),
      ...child.outputs.map((port, index) => [port.name, results[index]!] as const),
    ]),
  );
  const updates = registers.map(({ name, width, next, reset }) => {
    const update = `${name} <= ${logic.text(next)};`;
    if (reset === undefined || style === 'none') return { isAsync: false, lines: [update] };
    const lines = [`if (rst) ${name} <= ${literal(reset, width)};`, `else ${update}`];
    return { isAsync: style === 'async', lines };
  });
  const assertions = module.probes.flatMap(({ node, assertion }) => {
    if (!assertion) return [];
    const running = controlPorts(module, style).includes('rst') ? '!rst && ' : '';
    return block(`if (${running}!(${logic.text(node)}))`, [
      `$display("Assertion failed in %m: %s", ${stringLiteral(assertion.message)});`,
      '$finish;',
    ]);
  });

  const ports = [
    ...controlPorts(module, style).map((port) => `input ${port}`),
    ...inputs.map(({ name, width }) => declare('input', width, name)),
    ...outputs.map(({ name, width }) => declare('output', width, name)),
  ];
  const attribute = module.keep ? 'keep_hierarchy' : undefined;
  return moduleText({ name: moduleNameOf(module), attribute, ports }, [
    declarations,
    logic.wires,
    ...memoryInstances,
    ...moduleInstances,
    block(
      'always @(posedge clk)',
      updates.flatMap(({ isAsync, lines }) => (isAsync ? [] : lines)),
    ),
    // Synthesis tools take one reset branch to a block.
    updates.flatMap(({ isAsync, lines }) =>
      isAsync ? block('always @(posedge clk or posedge rst)', lines) : [],
    ),
    simulationOnly(block('always @(posedge clk)', assertions)),
    outputs.map(({ name, node }) => `assign ${name} = ${logic.text(node)};`),
    initialBlock(
      registers.map(({ name, width, reset }) => `${name} = ${literal(reset ?? 0n, width)};`),
    ),
  ]);
}
