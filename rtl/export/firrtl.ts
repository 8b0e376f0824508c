import { checkModule, checkOptions } from '../arguments.ts';
import { digestOf, distinctModules } from '../ir/hierarchy.ts';
import {
  addressWidth,
  isLogic,
  type Logic,
  type Memory,
  type Module,
  type Node,
} from '../ir/module.ts';
import { Identifiers, Names } from '../ir/names.ts';
import { controlPorts, resetStyle, type VerilogOptions } from '../verilog/export.ts';
import { indent } from '../verilog/syntax.ts';

type ResetStyle = ReturnType<typeof resetStyle>;

const type = (width: number) => `UInt<${width}>`;
const literal = (value: bigint | number, width: number) =>
  `${type(width)}(0h${value.toString(16)})`;

/** The design as FIRRTL 3.3, which has no initial values: state is unknown until it is reset or written. */
export function toFirrtl(top: Module, options: VerilogOptions = {}): string {
  checkModule(top, 'toFirrtl');
  checkOptions(options, ['reset'], 'toFirrtl', arguments.length > 2);
  const style = resetStyle(options);
  const modules = distinctModules(top);
  const names = new Names([top.name]);
  const moduleNames = new Map(
    modules.map((it) => [digestOf(it), it === top ? top.name : names.claim(it.name)]),
  );
  const nameOf = (module: Module) => moduleNames.get(digestOf(module))!;
  const texts = modules.flatMap((module) => [
    `module ${nameOf(module)} :`,
    ...indent(writeModule(module, nameOf, style)),
  ]);
  return ['FIRRTL version 3.3.0', `circuit ${top.name} :`, ...indent(texts), ''].join('\n');
}

function writeModule(
  module: Module,
  moduleNameOf: (module: Module) => string,
  style: ResetStyle,
): string[] {
  const { inputs, outputs, nodes } = module;
  const controls = controlPorts(module, style);
  const names = new Identifiers([...controls, ...[...inputs, ...outputs].map(({ name }) => name)]);
  const controlType = (port: string) =>
    port === 'clk' ? 'Clock' : style === 'async' ? 'AsyncReset' : type(1);
  const lines = [
    ...controls.map((port) => `input ${port} : ${controlType(port)}`),
    ...inputs.map(({ name, width }) => `input ${name} : ${type(width)}`),
    ...outputs.map(({ name, width }) => `output ${name} : ${type(width)}`),
  ];
  const values: string[] = [];
  const valueOf = (node: number) => values[node]!;

  const registers = module.registers.map(({ name: wanted, width, reset }) => {
    const name = names.claim(wanted);
    const declaration = `${name} : ${type(width)}, clk`;
    lines.push(
      reset === undefined || style === 'none'
        ? `reg ${declaration}`
        : `regreset ${declaration}, rst, ${literal(reset, width)}`,
    );
    return name;
  });
  const memories = module.memories.map((memory) => writeMemory(memory, names, lines));
  const instances = module.instances.map(({ name: wanted, module: child }) => {
    const name = names.claim(wanted);
    lines.push(`inst ${name} of ${moduleNameOf(child)}`);
    return name;
  });
  function source(node: Exclude<Node, Logic>): string {
    if (node.op === 'input') return inputs[node.port]!.name;
    if (node.op === 'register') return registers[node.register]!;
    if (node.op === 'read') return memories[node.memory]!.results[node.port]!;
    return `${instances[node.instance]!}.${module.instances[node.instance]!.module.outputs[node.port]!.name}`;
  }
  nodes.forEach((node, id) => {
    const text = isLogic(node)
      ? express(
          node,
          node.args.map(valueOf),
          node.args.map((arg) => nodes[arg]!.width),
        )
      : source(node);
    const isShort = !isLogic(node) || node.op === 'constant' || node.op === 'copy';
    values.push(isShort && node.name === undefined ? text : names.claim(node.name ?? `_${id}`));
    if (values[id] !== text) lines.push(`node ${values[id]!} = ${text}`);
  });

  const running = controls.includes('rst') ? 'not(asUInt(rst))' : literal(1, 1);
  return [
    ...lines,
    ...module.registers.map(({ next }, index) => `connect ${registers[index]!}, ${valueOf(next)}`),
    ...memories.flatMap((memory) => memory.connect(valueOf)),
    ...module.instances.flatMap(({ module: child, inputs: drivers }, index) => [
      ...controlPorts(child, style).map((port) => `connect ${instances[index]!}.${port}, ${port}`),
      ...child.inputs.map(
        ({ name }, port) => `connect ${instances[index]!}.${name}, ${valueOf(drivers[port]!)}`,
      ),
    ]),
    ...outputs.map(({ name, node }) => `connect ${name}, ${valueOf(node)}`),
    ...module.probes.flatMap(({ node, assertion }) => {
      const message = assertion?.message
        .replace(/["\\]/g, '\\$&')
        .replaceAll('%', '%%')
        .replace(/[\r\n]+/g, '\\n')
        .replace(/[^ -~]/gu, '?');
      return assertion ? `assert(clk, ${valueOf(node)}, ${running}, "${message!}")` : [];
    }),
  ];
}

function express(node: Logic, args: string[], widths: number[]): string {
  const [a, b] = args as [string, string];
  const { width } = node;
  switch (node.op) {
    case 'constant':
      return literal(node.value, width);
    case 'copy':
      return a;
    case 'add':
    case 'sub':
      return `tail(${node.op}(${a}, ${b}), 1)`;
    case 'mulSigned':
      return `asUInt(mul(asSInt(${a}), asSInt(${b})))`;
    case 'ltSigned':
      return `lt(asSInt(${a}), asSInt(${b}))`;
    case 'all':
      return `andr(${a})`;
    case 'any':
      return `orr(${a})`;
    case 'parity':
      return `xorr(${a})`;
    case 'shl': {
      // The result of dshl doubles with each bit of the distance, so that is kept short.
      const useful = Math.min(widths[1]!, addressWidth(width));
      const shifted = `bits(dshl(${a}, bits(${b}, ${useful - 1}, 0)), ${width - 1}, 0)`;
      if (useful === widths[1]) return shifted;
      return `mux(orr(bits(${b}, ${widths[1]! - 1}, ${useful})), ${literal(0, width)}, ${shifted})`;
    }
    case 'shr':
      return `dshr(${a}, ${b})`;
    case 'shrSigned':
      return `asUInt(dshr(asSInt(${a}), ${b}))`;
    case 'slice':
      return `bits(${a}, ${node.low + width - 1}, ${node.low})`;
    case 'signExtend':
      return `asUInt(pad(asSInt(${a}), ${width}))`;
    case 'concat':
      return joined(args);
    default:
      return `${node.op}(${args.join(', ')})`;
  }
}

function joined(parts: readonly string[]): string {
  const half = parts.length >> 1;
  return half === 0
    ? parts[0]!
    : `cat(${joined(parts.slice(0, half))}, ${joined(parts.slice(half))})`;
}

/** FIRRTL leaves accesses past the end and colliding writes undefined, so logic rules them out. */
function writeMemory(
  { name: wanted, width, depth, reads, writes, contents }: Memory,
  names: Names,
  lines: string[],
) {
  const name = names.claim(wanted);
  if (contents) {
    lines.push(`wire ${name} : ${type(width)}[${depth}]`);
    contents.forEach((word, at) => lines.push(`connect ${name}[${at}], ${literal(word, width)}`));
  } else {
    const fields = [
      `data-type => ${type(width)}`,
      `depth => ${depth}`,
      'read-latency => 0',
      'write-latency => 1',
      ...reads.map((_, port) => `reader => r${port}`),
      ...writes.map((_, port) => `writer => w${port}`),
      'read-under-write => undefined',
    ];
    lines.push(`mem ${name} :`, ...indent(fields));
  }
  const results = reads.map(({ enable }, port) => {
    const result = names.claim(`${name}_r${port}`);
    lines.push(
      enable === undefined
        ? `wire ${result} : ${type(width)}`
        : `reg ${result} : ${type(width)}, clk`,
    );
    return result;
  });

  const inRange = (address: string) =>
    `leq(${address}, ${literal(depth - 1, addressWidth(depth))})`;
  const pins = (port: string, values: Record<string, string>) =>
    contents
      ? []
      : Object.entries({ clk: 'clk', ...values }).map(
          ([pin, value]) => `connect ${name}.${port}.${pin}, ${value}`,
        );
  const connect = (valueOf: (node: number) => string) => [
    ...reads.flatMap(({ address, enable }, port) => {
      const stored = contents ? `${name}[${valueOf(address)}]` : `${name}.r${port}.data`;
      const word = `mux(${inRange(valueOf(address))}, ${stored}, ${literal(0, width)})`;
      const result = results[port]!;
      return [
        ...pins(`r${port}`, { addr: valueOf(address), en: literal(1, 1) }),
        `connect ${result}, ${enable === undefined ? word : `mux(${valueOf(enable)}, ${word}, ${result})`}`,
      ];
    }),
    ...writes.flatMap(({ address, data, enable }, port) => {
      const addr = valueOf(address);
      const en = writes
        .slice(port + 1)
        .reduce(
          (wins, later) =>
            `and(${wins}, not(and(${valueOf(later.enable)}, eq(${valueOf(later.address)}, ${addr}))))`,
          `and(${valueOf(enable)}, ${inRange(addr)})`,
        );
      return pins(`w${port}`, { addr, en, data: valueOf(data), mask: literal(1, 1) });
    }),
  ];
  return { results, connect };
}
