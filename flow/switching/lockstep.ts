import type { Probe } from '../../designs/family.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import { BitSlicedSimulator } from '../../rtl/index.ts';
import { Simulator } from '../../rtl/internal.ts';
import type { Module } from '../../rtl/index.ts';
import { modelPort } from './model.ts';

const resetPort = modelPort('rst');

/** Runs a design's RTL and its netlist side by side. Testbenches see the RTL's outputs. */
export class Lockstep extends Simulator implements Probe {
  readonly simulator: Simulator = this;
  /** In each lane. */
  measuredCycles = 0;
  readonly #rtl: Simulator;
  readonly #netlist: Simulator;
  #weightOfNextCycle = () => 0;

  constructor(
    private readonly top: Module,
    netlist: Module,
    /** Sees the netlist at the end of each cycle. Warm-up has weight 0. */
    private readonly observe: (netlist: Simulator, weight: number) => void,
  ) {
    const rtl = new BitSlicedSimulator(top);
    super(top, rtl.lanes);
    checkPorts(top, netlist);
    this.#rtl = rtl;
    this.#netlist = new BitSlicedSimulator(netlist);
  }

  measure(run: () => void, weightOf: (cycle: number) => number = () => 1): void {
    let cycle = 0;
    this.#weightOfNextCycle = () => weightOf(cycle++);
    run();
    this.#weightOfNextCycle = () => 0;
  }

  protected writeInput(port: number, planes: Uint32Array, offset: number): void {
    const { name } = this.ports.inputs[port]!;
    this.#rtl.pokePlanes(name, planes, offset);
    this.#netlist.pokePlanes(modelPort(name), planes, offset);
  }

  protected readOutput(port: number): Uint32Array {
    return this.#rtl.peekPlanes(this.ports.outputs[port]!.name);
  }

  protected clock(reset: boolean): void {
    if (this.top.hasReset) this.#netlist.poke(resetPort, reset);
    const weight = this.#weightOfNextCycle();
    this.observe(this.#netlist, weight);
    if (weight > 0) this.measuredCycles++;
    // Synthesis is free to choose what state without a reset starts as, so warm-up may differ.
    if (this.measuredCycles > 0) this.#compareOutputs();
    this.#netlist.step();
    if (reset) this.#rtl.reset();
    else this.#rtl.step();
  }

  #compareOutputs(): void {
    for (const { name } of this.ports.outputs) {
      const expected = this.#rtl.peekPlanes(name);
      if (this.#netlist.peekPlanes(modelPort(name)).every((word, at) => word === expected[at]))
        continue;
      const [rtl, netlist] = [this.#rtl.peekLanes(name), this.#netlist.peekLanes(modelPort(name))];
      const lane = rtl.findIndex((value, at) => value !== netlist[at]);
      throw new StepFailure(
        'mismatch',
        `The netlist gives 0x${netlist[lane]!.toString(16)} on ${name} where the RTL gives ` +
          `0x${rtl[lane]!.toString(16)}, in cycle ${this.#rtl.cycles} of lane ${lane}`,
      );
    }
  }
}

function checkPorts(top: Module, netlist: Module): void {
  for (const side of ['inputs', 'outputs'] as const) {
    for (const { name, width } of top[side]) {
      if (netlist[side].some((port) => port.name === modelPort(name) && port.width === width))
        continue;
      throw new StepFailure('mismatch', `The netlist lacks the RTL's ${width}-bit port ${name}`);
    }
  }
}
