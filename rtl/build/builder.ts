/* eslint-disable @typescript-eslint/unbound-method -- methods mark stack frames here, uncalled */
import {
  checkCount,
  checkFlag,
  checkFunction,
  checkModule,
  checkOptions,
  checkRecord,
  checkText,
  refuseName,
} from '../arguments.ts';
import { RtlError } from '../error.ts';
import { assemble } from '../ir/assemble.ts';
import { bitsOf, type Literal } from '../ir/bits.ts';
import { deepestMemory, type Instance, type Module, type NodeId } from '../ir/module.ts';
import type { Operation, Port, Probe, Register } from '../ir/module.ts';
import { Names } from '../ir/names.ts';
import { checkInteger, checkName, checkPublicName, resolveShape, type Shape } from './checks.ts';
import { Conditions, type Branches } from './conditions.ts';
import { Graph } from './graph.ts';
import { explained, refuseProperty } from './habits.ts';
import { checkSize, Ram, Rom, romWords, type MemoryDraft } from './memory.ts';
import { callerOf, formatSite, type Site } from './site.ts';
import { checkWire, constantIn, mux, own, sized, Wire, type Value } from './wire.ts';

/** A wire or register that is declared first and driven later. */
export class Signal extends Wire {
  constructor(
    wire: Wire,
    private readonly name: string,
    private readonly conditions: Conditions,
  ) {
    super(wire.graph, wire.node, wire.signed);
  }

  static {
    refuseProperty(this.prototype, 'next', 'A register has no next: call assign(value)');
  }

  /** Drives the wire, or sets the register's next value, under the enclosing conditions. */
  assign(value: Value): void {
    checkCount(arguments.length, 1, 'assign', 'for a condition, use m.when');
    const { node } = sized(this.graph, value, this.width, `The value assigned to ${this.name}`);
    this.conditions.assign(this.node, this.name, node, callerOf(Signal.prototype.assign));
  }
}

export interface RegisterOptions {
  /** The value after `rst`. Without one, the register has no reset logic. */
  reset?: Literal;
  /** The register holds its value while this is 0. */
  enable?: Value;
}

const registerOptions = ['reset', 'enable'];

export interface ModuleOptions {
  /** Keeps the module a unit (a PE, a bank) that is synthesised and compiled once. */
  keep?: boolean;
}

interface Declaration {
  name: string;
  site: Site;
}

/** Declares the parts of one module. */
export class Builder {
  readonly #graph: Graph;
  readonly #conditions: Conditions;
  readonly #names = new Names();
  readonly #declarations = new Map<NodeId, Declaration>();
  readonly #wires: NodeId[] = [];
  readonly #registers = new Map<NodeId, Omit<Register, 'next'> & { enable?: Wire }>();
  readonly #memories: MemoryDraft[] = [];
  readonly #memorySites = new Map<MemoryDraft, Site>();
  readonly #instances: Instance[] = [];
  readonly #probes: Probe[] = [];

  private constructor(name: string) {
    this.#graph = new Graph(checkPublicName(name));
    this.#conditions = new Conditions(this.#graph);
  }

  /** What `defineModule` does. */
  static define<Inputs extends string, Outputs extends string>(
    name: string,
    inputs: Record<Inputs, Shape>,
    body: (m: Builder, inputs: Record<Inputs, Wire>) => Record<Outputs, Wire>,
    options?: ModuleOptions,
  ): Module<Inputs, Outputs> {
    const builder = new Builder(name);
    checkRecord(inputs, `The inputs of ${name}`, '{ a: 8, b: signed(4) }');
    checkFunction(body, `The body of ${name}`, 'write (m, inputs) => ({ …outputs })');
    checkOptions(options, ['keep'], 'defineModule');
    const { keep = false } = options ?? {};
    checkFlag(keep, 'keep');
    const ports = entries(inputs).map(([port, shape]) => ({
      name: checkPublicName(port) as Inputs,
      ...resolveShape(shape, port),
    }));
    const inputWires = byName(ports, (shape, port) => builder.#add({ op: 'input', port }, shape));
    let returned;
    try {
      returned = body(builder, inputWires);
    } catch (error) {
      throw explained(error, memberNames());
    }
    checkRecord(returned, `What the body of ${name} returns`, '{ y: wire }');
    const outputs = entries(returned).map(([port, wire]) => {
      if (Object.hasOwn(inputs, checkPublicName(port))) {
        throw new RtlError(`A port is an input or an output, but ${port} of ${name} is both`);
      }
      const { width, signed, node } = own(builder.#graph, wire, `Output ${port} of ${name}`);
      return { name: port, width, signed, node };
    });
    return assemble({ name, keep, inputs: ports, outputs, ...builder.#finish() }, (node) =>
      builder.#describe(node),
    );
  }

  constant(value: Literal, shape: Shape): Wire {
    checkCount(arguments.length, 2, 'm.constant', 'for a sign, give the shape signed(width)');
    const { width, signed } = resolveShape(shape, 'a constant');
    return constantIn(this.#graph, bitsOf(value, width, 'A constant'), width, signed);
  }

  /** A wire to `assign` later: for feedback, and for conditional assignment. */
  wire(name: string, shape: Shape): Signal {
    checkCount(arguments.length, 2, 'm.wire', 'give it a value with assign');
    const wire = this.#add({ op: 'copy' }, resolveShape(shape, checkName(name)));
    this.#wires.push(wire.node);
    return this.#declare(wire, this.#claim(name), callerOf(Builder.prototype.wire));
  }

  /** A register. It holds its value in cycles where no `assign` applies. */
  register(name: string, shape: Shape, options?: RegisterOptions): Signal {
    checkCount(arguments.length, 3, 'm.register');
    checkOptions(options, registerOptions, 'm.register');
    return this.#register(name, shape, options, callerOf(Builder.prototype.register));
  }

  /** `value` a cycle later: a register and its assignment in one, whatever conditions enclose it. */
  delay(name: string, value: Wire, options?: RegisterOptions): Wire {
    checkCount(arguments.length, 3, 'm.delay');
    checkName(name);
    checkWire(value, 'The value to delay');
    checkOptions(options, registerOptions, 'm.delay');
    const register = this.#register(name, value, options, callerOf(Builder.prototype.delay));
    this.#conditions.unconditionally(() => register.assign(value));
    return new Wire(this.#graph, register.node, register.signed);
  }

  memory(name: string, size: { width: number; depth: number }): Ram {
    const { width, depth } = checkSize(checkName(name), size, 'm.memory');
    checkCount(arguments.length, 2, 'm.memory', 'only a ROM has initial contents');
    const memory = this.#addMemory(name, width, depth);
    this.#memorySites.set(memory, callerOf(Builder.prototype.memory));
    return new Ram(this.#graph, memory, this.#memories.length - 1, this.#conditions);
  }

  /** A ROM of the listed words. */
  rom(name: string, width: number, words: ArrayLike<Literal>): Rom;
  /** A ROM whose words `wordAt` gives, when it is called with each address while building. */
  rom(
    name: string,
    size: { width: number; depth: number },
    wordAt: (address: number) => Literal,
  ): Rom;
  rom(
    name: string,
    size: number | { width: number; depth: number },
    source: ArrayLike<Literal> | ((address: number) => Literal),
  ): Rom {
    checkCount(arguments.length, 3, 'm.rom');
    const { width, words } = romWords(checkName(name), size, source);
    const contents = words.map((word, address) =>
      bitsOf(word, width, `Word ${address} of ${name}`),
    );
    const memory = this.#addMemory(name, width, words.length, contents);
    return new Rom(this.#graph, memory, this.#memories.length - 1);
  }

  /** Assignments and memory writes in `body` apply only while `condition` is 1. */
  when(condition: Wire, body: () => void): Branches {
    checkCount(arguments.length, 2, 'm.when', 'continue with .otherwise(…)');
    return this.#conditions.when(condition, body);
  }

  /** Puts a wire into a testbench's trace, even if nothing reads it, and returns it. */
  probe(name: string, wire: Wire): Wire {
    checkName(name);
    const { node, signed } = own(this.#graph, wire, 'What is probed');
    this.#probes.push({ name: this.#claim(name), node, signed });
    return wire;
  }

  /** Stops a testbench in any cycle where the enclosing conditions hold and `condition` is 0. */
  assert(condition: Wire, message = 'its condition is 0'): void {
    checkText(message, 'The message of an assertion');
    const site = formatSite(callerOf(Builder.prototype.assert));
    const broken = this.#conditions.guarded(sized(this.#graph, condition, 1, 'An assertion').not());
    const name = this.#claim('assertion');
    this.#probes.push({
      name,
      node: broken.not().node,
      signed: false,
      assertion: { message, site },
    });
  }

  /** Places a copy of `module`, and returns its outputs. */
  instance<Inputs extends string, Outputs extends string>(
    wantedName: string,
    module: Module<Inputs, Outputs>,
    connections: Record<NoInfer<Inputs>, Value>,
  ): Record<Outputs, Wire> {
    const site = callerOf(Builder.prototype.instance);
    const name = this.#claim(wantedName);
    checkModule(module, 'm.instance');
    checkCount(arguments.length, 3, 'm.instance');
    checkRecord(connections, `The connections of ${name}`, '{ input: wire }');
    const ports = new Set<string>(module.inputs.map((port) => port.name));
    const stray = Object.keys(connections).find((port) => !ports.has(port));
    if (stray !== undefined) refuseName(module.name, 'input', stray, ports);
    const inputs = module.inputs.map((port) => {
      const what = `Input ${port.name} of ${name}`;
      if (!Object.hasOwn(connections, port.name)) throw new RtlError(`${what} must be connected`);
      return sized(this.#graph, connections[port.name], port.width, what).node;
    });
    const instance = this.#instances.push({ name, module, inputs }) - 1;
    return byName(module.outputs, (output, port) => {
      const args = module.paths[port]!.map((input) => inputs[input]!);
      const wire = this.#add({ op: 'instance', instance, port }, output, args);
      this.#declarations.set(wire.node, { name: `${name}.${output.name}`, site });
      return wire;
    });
  }

  #claim(name: string): string {
    this.#graph.checkOpen();
    return this.#names.claim(checkName(name));
  }

  #add(operation: Operation, { width, signed }: Omit<Port, 'name'>, args: NodeId[] = []): Wire {
    return new Wire(this.#graph, this.#graph.add({ ...operation, width, args }), signed);
  }

  #declare(wire: Wire, name: string, site: Site): Signal {
    this.#declarations.set(wire.node, { name, site });
    return new Signal(wire, name, this.#conditions);
  }

  #register(
    wanted: string,
    shape: Shape,
    options: RegisterOptions | undefined,
    site: Site,
  ): Signal {
    const { reset, enable } = options ?? {};
    const name = this.#claim(wanted);
    const register = this.#registers.size;
    const wire = this.#add({ op: 'register', register }, resolveShape(shape, name));
    const { width } = wire;
    this.#registers.set(wire.node, {
      name,
      width,
      reset: reset === undefined ? reset : bitsOf(reset, width, `The reset value of ${name}`),
      enable:
        enable === undefined ? enable : sized(this.#graph, enable, 1, `The enable of ${name}`),
    });
    return this.#declare(wire, name, site);
  }

  #addMemory(name: string, width: number, depth: number, contents?: bigint[]): MemoryDraft {
    checkInteger(depth, `The depth of ${name}`, 1, deepestMemory);
    const memory = { name: this.#claim(name), width, depth, reads: [], writes: [], contents };
    this.#memories.push(memory);
    return memory;
  }

  #describe(node: NodeId): string | undefined {
    const declaration = this.#declarations.get(node);
    return declaration && `${declaration.name} (${formatSite(declaration.site)})`;
  }

  #finish() {
    const graph = this.#graph;
    const drivers = this.#conditions.resolve((node) =>
      this.#registers.has(node) ? node : undefined,
    );
    const driverOf = (target: NodeId) => {
      const driver = drivers.get(target);
      if (driver !== undefined) return driver;
      const problem = drivers.has(target)
        ? 'is not driven under every condition: assign a default first, or add otherwise'
        : 'is never driven';
      throw new RtlError(`${this.#describe(target)!} in ${graph.moduleName} ${problem}`);
    };
    for (const wire of this.#wires) {
      const { name } = this.#declarations.get(wire)!;
      graph.nodes[wire] = { ...graph.nodes[wire]!, name, args: [driverOf(wire)] };
    }
    const registers = [...this.#registers].map(([node, { enable, ...register }]) => {
      const next = new Wire(graph, driverOf(node));
      return { ...register, next: (enable ? mux(enable, next, new Wire(graph, node)) : next).node };
    });
    const unwritten = this.#memories.find(({ writes, contents }) => !contents && !writes.length);
    if (unwritten) {
      const site = formatSite(this.#memorySites.get(unwritten)!);
      throw new RtlError(
        `Memory ${unwritten.name} in ${graph.moduleName} is never written (declared at ${site}): call its write(address, data)`,
      );
    }
    graph.close();
    return {
      nodes: graph.nodes,
      registers,
      memories: this.#memories,
      instances: this.#instances,
      probes: this.#probes,
    };
  }
}

/** Elaborates a module: `body` gets a builder and the inputs as wires, and returns the outputs. */
export function defineModule<Inputs extends string, Outputs extends string>(
  name: string,
  inputs: Record<Inputs, Shape>,
  body: (m: Builder, inputs: Record<Inputs, Wire>) => Record<Outputs, Wire>,
  options?: ModuleOptions,
): Module<Inputs, Outputs> {
  checkCount(arguments.length, 4, 'defineModule');
  return Builder.define(name, inputs, body, options);
}

/** What the builder and its parts offer, for suggestions. */
function memberNames(): string[] {
  const names = [Builder, Wire, Signal, Rom, Ram].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  );
  return [...names.filter((name) => name !== 'next'), 'width', 'elseWhen', 'otherwise'];
}

function entries<Name extends string, Item>(record: Record<Name, Item>): [Name, Item][] {
  return Object.entries(record) as [Name, Item][];
}

function byName<Name extends string>(
  ports: readonly Port<Name>[],
  wireOf: (port: Port, index: number) => Wire,
): Record<Name, Wire> {
  const wires = ports.map((port, index) => [port.name, wireOf(port, index)]);
  return Object.fromEntries(wires) as Record<Name, Wire>;
}
