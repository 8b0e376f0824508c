/** A mapped design as a module of the RTL library, which its bit-sliced engine can run. */
import { StepFailure } from '../../explore/point/failure.ts';
import { defineModule, pack, type Builder, type Module, type Wire } from '../../rtl/index.ts';
import type { BlockInstance, Circuit, MacroInstance } from '../circuit/circuit.ts';
import type { TimedDesign } from '../circuit/part.ts';
import { clockPort } from '../formats/netlist.ts';
import { writeAddressPin } from '../memory/macro.ts';
import { addGate, addStorage, type Scope } from './cell-logic.ts';
import { ClockLevels, HIGH, LOW, type Phase } from './clock-levels.ts';
import { NetWires } from './net-wires.ts';
import { shownSources } from './shown-sources.ts';

/** The netlist's ports take a prefix, which frees `rst` for use as a plain input. */
export const modelPort = (name: string) => `port_${name}`;

/** The output that shows the signals in a phase. */
export const signalsPort = (phase: Phase) => `signals_${phase}`;

export interface NetlistModel {
  module: Module;
  /** In their order in a cycle. Without latches, gates or falling edges, one stands for both. */
  phases: Phase[];
  /** For a net of the frame or a source of an instance: twice its signal, plus one if inverted. */
  signalOf(net: number, instance?: BlockInstance): number;
}

/** A block's model is compiled once for all its instances, and shows only its sources. */
export function modelOf({ frame, parts }: TimedDesign): NetlistModel {
  const levels = new Map(parts.map(({ circuit }) => [circuit, new ClockLevels(circuit)]));
  const phases = [...levels.values()].some((each) => each.hasPhases()) ? [HIGH, LOW] : [LOW];
  const blocks = new Map<Circuit, Module>();
  const watched = new Map(parts.slice(1).map(({ circuit }) => [circuit, shownSources(circuit)]));
  const frameSignals = new Int32Array(frame.circuit.size);
  const firstSignalOf = new Map<BlockInstance, number>();

  function moduleOf(circuit: Circuit): Module {
    const ports = circuit.netlist.ports
      .filter(({ name }) => name !== clockPort)
      .map((port) => ({ ...port, nets: port.nets.map((net) => circuit.netOf.get(net)!) }));
    const inputs = ports.filter(({ direction }) => direction === 'input');
    const shapes = Object.fromEntries(
      inputs.map(({ name, nets }) => [modelPort(name), nets.length]),
    );

    function body(m: Builder, wires: Record<string, Wire>): Record<string, Wire> {
      const scope = {
        m,
        levels: levels.get(circuit)!,
        nets: new NetWires(m, circuit, levels.get(circuit)!),
      };
      const { nets } = scope;
      for (const port of inputs) nets.driveBus(port.nets, wires[modelPort(port.name)]!);
      const connections = circuit.macros.map((macro) => addMacro(scope, macro));
      for (const cell of circuit.cells) {
        if (cell.type.states.storage) connections.push(addStorage(scope, cell));
        else addGate(scope, cell);
      }
      const instances = circuit.blocks.map((it) => addBlock(scope, it, blocks.get(it.block)!));
      for (const connect of [...connections, ...instances.map((it) => it.connect)]) connect();

      const results = ports.flatMap(({ name, direction, nets: bits }) =>
        direction === 'output' ? [[modelPort(name), busOf(scope, bits)] as const] : [],
      );
      const shown = watched.get(circuit)?.shown ?? distinctNets(nets);
      let signal = shown.length;
      for (const instance of circuit.blocks) {
        firstSignalOf.set(instance, signal);
        signal += watched.get(instance.block)!.shown.length;
      }
      const signals = (signal > 0 ? phases : []).map((phase) => {
        const port = signalsPort(phase);
        const own = shown.map((net) => nets.at(net, phase));
        return [
          port,
          pack([...own, ...instances.flatMap(({ outputs }) => outputs[port] ?? [])]),
        ] as const;
      });
      return Object.fromEntries([...results, ...signals]);
    }
    return defineModule('netlist', shapes, body, { keep: circuit !== frame.circuit });
  }

  /** A buffer's output is the very wire of its input, so the two are one signal. */
  function distinctNets(nets: NetWires): number[] {
    const shown: number[] = [];
    const signals = new Map<Wire, number>();
    for (let net = 0; net < frame.circuit.size; net++) {
      const [wire, other = wire] = phases.map((phase) => nets.at(net, phase));
      frameSignals[net] = (wire === other ? signals.get(wire!) : undefined) ?? shown.push(net) - 1;
      if (wire === other) signals.set(wire!, frameSignals[net]!);
    }
    return shown;
  }

  for (const { circuit } of parts.slice(1)) blocks.set(circuit, moduleOf(circuit));
  function signalOf(net: number, instance?: BlockInstance): number {
    if (!instance) return 2 * frameSignals[net]!;
    const { onOutput, index, isInverted } = watched.get(instance.block)!.sightings.get(net)!;
    const signal = onOutput
      ? frameSignals[instance.outputs[index]!]!
      : firstSignalOf.get(instance)! + index;
    return 2 * signal + Number(isInverted);
  }
  return { module: moduleOf(frame.circuit), phases, signalOf };
}

const busOf = ({ nets }: Scope, bits: readonly number[]) =>
  pack(bits.map((net) => nets.at(net, LOW)));

function requireFreeClock({ levels }: Scope, name: string, net: number | undefined): void {
  if (net === undefined || levels.isFreeRunning(net)) return;
  throw new StepFailure(
    'invalid',
    `${name} is simulated only on the ungated, rising edge of ${clockPort}`,
  );
}

/** Synthesis keeps a block apart only if its data ports hold still for the whole cycle. */
function addBlock(scope: Scope, instance: BlockInstance, module: Module) {
  const { m, nets } = scope;
  const { block } = instance;
  const outer = new Map([
    ...block.inputs.map((net, at) => [net, instance.inputs[at]!] as const),
    ...block.outputs.map((net, at) => [net, instance.outputs[at]!] as const),
  ]);
  requireFreeClock(
    scope,
    `Block ${instance.name}`,
    block.clock === undefined ? undefined : outer.get(block.clock),
  );
  const inputs = Object.fromEntries(
    module.inputs.map(({ name, width }) => [name, m.wire(name, width)]),
  );
  const outputs = m.instance('block', module, inputs);
  const ports = block.netlist.ports.map((port) => ({
    name: modelPort(port.name),
    bits: port.nets.map((net) => outer.get(block.netOf.get(net)!)!),
  }));
  for (const { name, bits } of ports) if (outputs[name]) nets.driveBus(bits, outputs[name]);
  const connect = () => {
    for (const { name, bits } of ports) inputs[name]?.assign(busOf(scope, bits));
  };
  return { outputs, connect };
}

/** Like `addStorage`, it returns what connects its inputs. */
function addMacro(scope: Scope, { name, macro, pins }: MacroInstance): () => void {
  const { m, nets } = scope;
  const { words, width, reads, writes } = macro;
  requireFreeClock(scope, `Macro ${name}`, pins[clockPort]![0]);
  const memory = m.memory('macro', { width, depth: words });
  const pin = (which: string) => busOf(scope, pins[which]!);
  const data = reads.map((_, port) => {
    const word = m.wire('word', width);
    nets.driveBus(pins[`r${port}_data`]!, word);
    return word;
  });
  return () => {
    reads.forEach((kind, port) => {
      const address = pin(`r${port}_addr`);
      data[port]!.assign(
        kind === 'async' ? memory.read(address) : memory.readSync(address, pin(`r${port}_en`)),
      );
    });
    for (let port = 0; port < writes; port++) {
      memory.write(pin(writeAddressPin(macro, port)), pin(`w${port}_data`), pin(`w${port}_en`));
    }
  };
}
