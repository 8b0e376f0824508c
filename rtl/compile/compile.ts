import { constantBits, lookUp, lowerOperator, type Bits } from '../gates/lower.ts';
import { one } from '../gates/network.ts';
import { digestOf, flatten } from '../ir/hierarchy.ts';
import type { Instance, Memory, Module, Node, NodeId } from '../ir/module.ts';
import { Circuit, type Invocation, type Task } from './circuit.ts';
import { currentBase, firstInputBase, frameBase, nextBase, past, spareWords } from './program.ts';
import type { Address, Code, Constant, Program } from './program.ts';
import { schedule } from './schedule.ts';

/** Up to this depth a ROM is gates, which cost the same however the lanes' addresses differ. */
const deepestLogicRom = 256;
/** Inputs are a routine's parameters, which targets limit. */
const mostUnitInputs = 120;

/** Compiles a design. A `keep` module that occurs more than once is compiled once, and called. */
export function compile(top: Module): Program {
  const occurrences = new Map<string, number>();
  (function count({ instances }: Module): void {
    for (const { module } of instances) {
      if (module.keep)
        occurrences.set(digestOf(module), (occurrences.get(digestOf(module)) ?? 0) + 1);
      count(module);
    }
  })(top);
  const isUnit = (module: Module) =>
    module.keep && module.inputs.length <= mostUnitInputs && occurrences.get(digestOf(module))! > 1;

  const units = new Map<string, Program>();
  function unitOf(module: Module): Program {
    const digest = digestOf(module);
    if (!units.has(digest))
      units.set(digest, new Compiler(flatten(module), unitOf, false).finish());
    return units.get(digest)!;
  }
  return new Compiler(flatten(top, isUnit), unitOf, true).finish();
}

/** What a memory or an instance adds to its module. */
interface Part {
  output(port: number): Bits;
  /** Its work at the clock edge. */
  edge(): Task[];
  /** The work that must come after all else, as it changes memories. */
  commit: Task[];
}

class Compiler {
  readonly #circuit = new Circuit();
  readonly #bits: Bits[] = [];
  readonly #resetValues: Constant[] = [];
  readonly #romWords: Constant[] = [];
  readonly #inputs: Address[];
  readonly #registers: number[];
  readonly #memories: Part[];
  readonly #instances: Part[];

  constructor(
    private readonly module: Module,
    unitOf: (module: Module) => Program,
    private readonly isTop: boolean,
  ) {
    this.#inputs = module.inputs.map(({ width }, port) =>
      isTop ? this.#circuit.allocateFrame(width) : { base: firstInputBase + port, offset: 0 },
    );
    this.#registers = module.registers.map(({ width, reset }) => {
      const offset = this.#circuit.allocateState(width);
      if (reset !== undefined) this.#resetValues.push({ offset, width, value: reset });
      return offset;
    });
    this.#memories = module.memories.map((memory) => this.#memory(memory));
    this.#instances = module.instances.map((it) => this.#instance(it, unitOf(it.module)));
    for (const node of module.nodes) this.#bits.push(this.#lower(node));
  }

  finish(): Program {
    const { module, isTop } = this;
    const placed = module.outputs.map(({ node }) => this.#circuit.place(this.#bits[node]!));
    // No path leads from the top's outputs back in, so there it only pays to set apart the
    // outputs that no input reaches.
    const allPaths = [...new Set(module.paths.flat())];
    const paths = module.paths.map((inputs) => (isTop && inputs.length > 0 ? allPaths : inputs));
    const computed = paths.filter((_, port) => placed[port]!.needs.length > 0);
    const groups = [...new Map(computed.map((inputs) => [inputs.join(), inputs])).values()].sort(
      (a, b) => a.length - b.length,
    );
    const outputs = placed.map(({ address, needs }, port) => ({
      address,
      phase:
        needs.length > 0 ? groups.findIndex((it) => it.join() === paths[port]!.join()) : undefined,
    }));
    const phases = groups.map((inputs, phase) => ({
      inputs,
      after: [...groups.keys()].filter(
        (other) => other < phase && groups[other]!.every((input) => inputs.includes(input)),
      ),
      tasks: placed.flatMap(({ needs }, port) => (outputs[port]!.phase === phase ? needs : [])),
    }));

    const parts = [...this.#memories, ...this.#instances];
    const edgeTasks = [
      ...module.registers.map(({ next }, index) => ({
        bits: this.#bits[next]!,
        to: { base: nextBase, offset: this.#registers[index]! },
      })),
      ...parts.flatMap((part) => part.edge()),
      ...parts.flatMap((part) => part.commit),
    ];
    const codes = schedule(this.#circuit, firstInputBase + (isTop ? 0 : module.inputs.length), [
      ...phases,
      { after: [...groups.keys()], tasks: edgeTasks },
    ]);
    return {
      frameSize: this.#circuit.frameSize,
      stateSize: this.#circuit.stateSize,
      inputs: this.#inputs,
      outputs,
      phases: phases.map(({ inputs, after }, phase) => ({ inputs, after, code: codes[phase]! })),
      edge: codes.at(-1)!,
      resetValues: this.#resetValues,
      romWords: this.#romWords,
    };
  }

  #lower(node: Node): Bits {
    const circuit = this.#circuit;
    const args = node.args.map((arg) => this.#bits[arg]!);
    switch (node.op) {
      case 'constant':
        return constantBits(node.value, node.width);
      case 'slice':
        return args[0]!.slice(node.low, node.low + node.width);
      case 'input':
        return circuit.load(this.#inputs[node.port]!, node.width);
      case 'register':
        return circuit.load(
          { base: currentBase, offset: this.#registers[node.register]! },
          node.width,
        );
      case 'read':
        return this.#memories[node.memory]!.output(node.port);
      case 'instance':
        return this.#instances[node.instance]!.output(node.port);
      default:
        return lowerOperator(circuit.network, node.op, node.width, args);
    }
  }

  #place(node: NodeId) {
    return this.#circuit.place(this.#bits[node]!);
  }

  #memory({ width, depth, reads, writes, contents }: Memory): Part {
    const circuit = this.#circuit;
    const logic =
      contents && depth <= deepestLogicRom && contents.map((it) => constantBits(it, width));
    const words = circuit.allocateFrame(logic ? 0 : (depth + spareWords) * width);
    if (!logic) {
      contents?.forEach((value, at) =>
        this.#romWords.push({ offset: words.offset + at * width, width, value }),
      );
    }

    const read = (address: NodeId, enable: Bits): Bits => {
      if (logic) return lookUp(circuit.network, logic, this.#bits[address]!);
      const data = circuit.allocateFrame(width);
      const pins = [this.#place(address), circuit.place(enable)];
      const args = [words, ...pins.map((pin) => pin.address), data];
      const prepare = () => ({ args, needs: pins.flatMap((pin) => pin.needs) });
      return circuit.load(data, width, [{ routine: { kind: 'read', width, depth }, prepare }]);
    };
    const ports = reads.map(({ address, enable }) => {
      if (enable === undefined) return { output: () => read(address, [one]), edge: () => [] };
      // A synchronous port is a read into a register.
      const offset = circuit.allocateState(width);
      const latched = circuit.load({ base: currentBase, offset }, width);
      const edge = () => {
        const select = this.#bits[enable]!;
        const bits = lowerOperator(circuit.network, 'mux', width, [
          select,
          read(address, select),
          latched,
        ]);
        return [{ bits, to: { base: nextBase, offset } }];
      };
      return { output: () => latched, edge };
    });
    const writePins = () =>
      writes.map((it) => [it.address, it.enable, it.data].map((pin) => this.#place(pin)));
    return {
      output: (port) => ports[port]!.output(),
      edge: () => [
        ...ports.flatMap((port) => port.edge()),
        ...writePins().flatMap((pins) => pins.flatMap((pin) => pin.needs)),
      ],
      commit: writes.map((_, port) => ({
        routine: { kind: 'write', width, depth },
        prepare: () => ({
          args: [words, ...writePins()[port]!.map((pin) => pin.address)],
          needs: [],
        }),
      })),
    };
  }

  #instance({ module, inputs }: Instance, unit: Program): Part {
    const circuit = this.#circuit;
    const frame = circuit.allocateFrame(unit.frameSize);
    const state = circuit.allocateState(unit.stateSize);
    for (const it of unit.resetValues) this.#resetValues.push({ ...it, offset: state + it.offset });
    for (const it of unit.romWords)
      this.#romWords.push({ ...it, offset: frame.offset + it.offset });

    const own = [frame, { base: currentBase, offset: state }, { base: nextBase, offset: state }];
    const invoke = (
      routine: Code,
      reads: readonly number[],
      after: readonly number[],
    ): Invocation => ({
      routine,
      prepare: () => ({
        args: [...own, ...inputs.map((node) => this.#place(node).address)],
        needs: [
          ...reads.flatMap((port) => this.#place(inputs[port]!).needs),
          ...after.map((phase) => phases[phase]!),
        ],
      }),
    });
    const phases = unit.phases.map(({ code, inputs: reads, after }) => invoke(code, reads, after));
    return {
      output: (port) => {
        const { address, phase } = unit.outputs[port]!;
        const { width } = module.outputs[port]!;
        if (address.base >= firstInputBase) {
          const driver = this.#bits[inputs[address.base - firstInputBase]!]!;
          return driver.slice(address.offset, address.offset + width);
        }
        const start = address.base === frameBase ? frame : own[currentBase]!;
        return circuit.load(
          past(start, address.offset),
          width,
          phase === undefined ? [] : [phases[phase]!],
        );
      },
      // The edge leaves the unit's outputs as they are, so it may run once its inputs are ready.
      edge: () =>
        unit.edge.body.length > 0
          ? [invoke(unit.edge, [...inputs.keys()], [...phases.keys()])]
          : [],
      commit: [],
    };
  }
}
