import { constantBits, lookUp, lowerOperator, type Bits } from '../../gates/lower.ts';
import { one, type Bit } from '../../gates/network.ts';
import { digestOf, flatten } from '../../ir/hierarchy.ts';
import type { Instance, Memory, Module, Node, NodeId } from '../../ir/module.ts';
import { Circuit, ownTurn } from './circuit.ts';
import type { Invocation, Placed, Task, Update } from './circuit.ts';
import { planUpdates } from './guards.ts';
import { firstInputBase, past, spareWords } from './program.ts';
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
  /** Its work at the clock edge: what must first be found from the old state, and the change. */
  edge(): { needs: Task[]; changes: Task[]; registers?: Update[] };
}

class Compiler {
  readonly #circuit = new Circuit();
  readonly #bits: Bits[] = [];
  readonly #romWords: Constant[] = [];
  readonly #inputs: Address[];
  readonly #registers: Bits[];
  readonly #memories: Part[];
  readonly #instances: Part[];
  #memorySize = 0;

  constructor(
    private readonly module: Module,
    unitOf: (module: Module) => Program,
    private readonly isTop: boolean,
  ) {
    this.#inputs = module.inputs.map(({ width }, port) =>
      isTop ? this.#circuit.allocate(width) : { base: firstInputBase + port, offset: 0 },
    );
    this.#registers = module.registers.map(({ width, reset }) =>
      this.#circuit.register(width, reset),
    );
    this.#memories = module.memories.map((memory) => this.#memory(memory));
    // Units mostly read those declared before them, which are therefore overwritten after them.
    this.#instances = module.instances.map((it, index, { length }) =>
      this.#instance(it, unitOf(it.module), ownTurn + length - index),
    );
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

    const codes = schedule(this.#circuit, firstInputBase + (isTop ? 0 : module.inputs.length), [
      ...phases,
      { after: [...groups.keys()], tasks: this.#edge() },
    ]);
    return {
      frameSize: this.#circuit.frameSize,
      memorySize: this.#memorySize,
      inputs: this.#inputs,
      outputs,
      phases: phases.map(({ inputs, after }, phase) => ({ inputs, after, code: codes[phase]! })),
      edge: codes.at(-1)!,
      resetValues: this.#circuit.resetValues,
      romWords: this.#romWords,
    };
  }

  #edge(): Task[] {
    const memories = this.#memories.map((part) => part.edge());
    const instances = this.#instances.map((part) => part.edge()).reverse();
    const registers = [
      ...this.module.registers.map(({ next }, index) => ({
        state: this.#registers[index]!,
        next: this.#bits[next]!,
        guard: this.#enableOf(index),
      })),
      ...memories.flatMap((part) => part.registers ?? []),
    ];
    // No call may come between the updates, not even for a guard that its register does not read.
    const read = registers.flatMap(({ next, guard }) => next.concat(guard ?? []));
    return [
      ...[...memories, ...instances].flatMap((part) => part.needs),
      ...this.#circuit.needsOf(read),
      ...memories.flatMap((part) => part.changes),
      ...planUpdates(this.#circuit, registers),
      ...instances.flatMap((part) => part.changes),
    ];
  }

  #enableOf(register: number): Bit | undefined {
    const { nodes, registers } = this.module;
    const { op, args } = nodes[registers[register]!.next]!;
    const holds = op === 'mux' && this.#bits[args[2]!] === this.#registers[register];
    return holds ? this.#bits[args[0]!]![0] : undefined;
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
        return circuit.load({ address: this.#inputs[node.port]!, needs: [] }, node.width);
      case 'register':
        return this.#registers[node.register]!;
      case 'read':
        return this.#memories[node.memory]!.output(node.port);
      case 'instance':
        return this.#instances[node.instance]!.output(node.port);
      default:
        return lowerOperator(circuit.network, node.op, node.width, args);
    }
  }

  #place(node: NodeId, turn?: number) {
    return this.#circuit.place(this.#bits[node]!, turn);
  }

  #memory({ width, depth, reads, writes, contents }: Memory): Part {
    const circuit = this.#circuit;
    const logic =
      contents && depth <= deepestLogicRom && contents.map((it) => constantBits(it, width));
    const size = logic ? 0 : (depth + spareWords) * width;
    const words = circuit.allocate(size);
    this.#memorySize += size;
    if (!logic) {
      contents?.forEach((value, at) =>
        this.#romWords.push({ offset: words.offset + at * width, width, value }),
      );
    }

    const read = (address: NodeId, enable: Bits): Bits => {
      if (logic) return lookUp(circuit.network, logic, this.#bits[address]!);
      const data = circuit.allocate(width);
      const pins = [this.#place(address), circuit.place(enable)];
      const args = [words, ...pins.map((pin) => pin.address), data];
      const prepare = () => ({ args, needs: pins.flatMap((pin) => pin.needs) });
      const routine = { kind: 'read', width, depth } as const;
      return circuit.load({ address: data, needs: [{ routine, prepare }] }, width);
    };
    // A synchronous port is a read into a register.
    const latches = reads.map(({ enable }) =>
      enable === undefined ? undefined : circuit.register(width),
    );
    const edge = () => {
      const registers = reads.flatMap(({ address, enable }, port) => {
        if (enable === undefined) return [];
        const [select, state] = [this.#bits[enable]!, latches[port]!];
        const args = [select, read(address, select), state];
        return {
          state,
          next: lowerOperator(circuit.network, 'mux', width, args),
          guard: select[0],
        };
      });
      const ports = writes.map((it) =>
        [it.address, it.enable, it.data].map((pin) => this.#place(pin)),
      );
      const changes = ports.map((pins): Invocation => ({
        routine: { kind: 'write', width, depth },
        prepare: () => ({ args: [words, ...pins.map((pin) => pin.address)], needs: [] }),
      }));
      return { needs: ports.flat().flatMap((pin) => pin.needs), changes, registers };
    };
    return { output: (port) => latches[port] ?? read(reads[port]!.address, [one]), edge };
  }

  #instance({ module, inputs }: Instance, unit: Program, turn: number): Part {
    const circuit = this.#circuit;
    const frame = circuit.allocate(unit.frameSize);
    const moved = (it: Constant) => ({ ...it, offset: frame.offset + it.offset });
    for (const it of unit.resetValues) circuit.resetValues.push(moved(it));
    for (const it of unit.romWords) this.#romWords.push(moved(it));
    this.#memorySize += unit.memorySize;

    let placed: Placed[] | undefined;
    const pins = () => (placed ??= inputs.map((node) => this.#place(node, turn)));
    const invoke = (routine: Code, needs: () => Task[]): Invocation => ({
      routine,
      prepare: () => ({ args: [frame, ...pins().map((pin) => pin.address)], needs: needs() }),
    });
    const phases: Invocation[] = unit.phases.map(({ code, inputs: reads, after }) =>
      invoke(code, () => [
        ...reads.flatMap((port) => pins()[port]!.needs),
        ...after.map((phase) => phases[phase]!),
      ]),
    );
    return {
      output: (port) => {
        const { address, phase } = unit.outputs[port]!;
        const { width } = module.outputs[port]!;
        if (address.base >= firstInputBase) {
          const driver = this.#bits[inputs[address.base - firstInputBase]!]!;
          return driver.slice(address.offset, address.offset + width);
        }
        const origin = phase === undefined ? { needs: [], turn } : { needs: [phases[phase]!] };
        return circuit.load({ address: past(frame, address.offset), ...origin }, width);
      },
      edge: () => {
        // The pins are placed in any case, so that their gates count as shared.
        const needs = [...pins().flatMap((pin) => pin.needs), ...phases];
        if (unit.edge.body.length === 0) return { needs: [], changes: [] };
        return { needs, changes: [invoke(unit.edge, () => [])] };
      },
    };
  }
}
