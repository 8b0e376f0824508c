import { checkModule } from '../arguments.ts';
import { checkChoice } from '../build/checks.ts';
import { blast } from '../gates/blast.ts';
import type { Bit } from '../gates/network.ts';
import { joinBits, sliceBits, writeGates, type GateBasis } from '../gates/nodes.ts';
import { isLogic, mapSinks, type Module, type Node, type NodeId } from '../ir/module.ts';
import { eachModule } from './rewrite.ts';

/** Turns all logic into one-bit gates. Ports, registers and memories stay words. */
export function lowerToGates<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
  basis: GateBasis = 'simple',
): Module<Inputs, Outputs> {
  checkModule(top, 'lowerToGates');
  checkChoice(basis, 'A basis', ['simple', 'aig', 'nand']);
  return eachModule(top, (module) => {
    const { network, bits } = blast(module);
    // Each word keeps its number, and those that only logic read are dropped as unused.
    const nodes: Node[] = [...module.nodes];
    const leaves = new Map<Bit, NodeId>();
    module.nodes.forEach((node, id) => {
      if (!isLogic(node))
        sliceBits(nodes, id).forEach((slice, at) => leaves.set(bits[id]![at]!, slice));
    });
    const nodeOf = writeGates(network, leaves, nodes, basis);
    mapSinks(module, (id) => {
      const node = module.nodes[id]!;
      if (isLogic(node)) nodes[id] = joinBits(bits[id]!.map(nodeOf), node.name);
      return id;
    });
    return { ...module, nodes };
  });
}
