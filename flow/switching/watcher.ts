import { BitSlicedSimulator } from '../../rtl/index.ts';
import { ToggleCounter, type Activity } from '../../rtl/internal.ts';
import type { Cell } from '../formats/netlist.ts';
import { modelPort, type NetlistModel } from './model.ts';

/** Its multiples spread evenly, and never fall in step with the rows of an array. */
const goldenRatio = (Math.sqrt(5) - 1) / 2;

/**
 * Counts the toggles inside a block, for all its instances at the price of one. In each lane, one copy
 * of the block is given the inputs that one of the instances has in that lane of the frame.
 */
export class BlockWatcher {
  readonly #block: BitSlicedSimulator;
  readonly #counter: ToggleCounter;
  readonly #inputs: { port: string; planes: Uint32Array; bitsByInstance: number[][] }[];
  /** For each instance that is watched, a plane with its lanes set. */
  readonly #masks: Uint32Array[];

  constructor(
    { module }: NetlistModel,
    instances: readonly Cell[],
    frameBitOf: ReadonlyMap<string, number>,
  ) {
    this.#block = new BitSlicedSimulator(module);
    this.#counter = new ToggleCounter(module.outputs.find(({ name }) => name === 'nets')!.width);
    const { lanes, planeWords } = this.#block;
    const masks = new Map<Cell, Uint32Array>();
    for (let lane = 0; lane < lanes; lane++) {
      const instance = instances[Math.floor(((lane * goldenRatio) % 1) * instances.length)]!;
      if (!masks.has(instance)) masks.set(instance, new Uint32Array(planeWords));
      masks.get(instance)![lane >> 5]! |= 1 << lane;
    }
    this.#masks = [...masks.values()];
    this.#inputs = module.inputs.map(({ name, width }) => ({
      port: name,
      planes: new Uint32Array(width * planeWords),
      bitsByInstance: [...masks.keys()].map(({ pins }) => {
        const [, nets] = Object.entries(pins).find(([pin]) => modelPort(pin) === name)!;
        return nets.map((net) => frameBitOf.get(net)!);
      }),
    }));
  }

  /** Takes one cycle, given the planes of the frame's nets. */
  follow(frameNets: Uint32Array, weight: number): void {
    const { planeWords } = this.#block;
    for (const { port, planes, bitsByInstance } of this.#inputs) {
      planes.fill(0);
      bitsByInstance.forEach((bits, instance) => {
        const mask = this.#masks[instance]!;
        for (let bit = 0; bit < bits.length; bit++) {
          const [to, from] = [bit * planeWords, bits[bit]! * planeWords];
          for (let word = 0; word < planeWords; word++) {
            planes[to + word]! |= frameNets[from + word]! & mask[word]!;
          }
        }
      });
      this.#block.pokePlanes(port, planes);
    }
    this.#block.peekPlanes('nets', this.#counter.planes);
    this.#counter.count(weight);
    this.#block.step();
  }

  activity(): Activity {
    return this.#counter.means();
  }
}
