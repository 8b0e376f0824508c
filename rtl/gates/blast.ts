import { isLogic, type Draft, type NodeId } from '../ir/module.ts';
import type { Bits } from './lower.ts';
import { Network } from './network.ts';
import { lowerLogic } from './nodes.ts';

export interface Blasted {
  network: Network;
  /** The bits of each node. Those of inputs, registers, memories and instances are leaves. */
  bits: Bits[];
  /** The node that first needed each gate. */
  origins: NodeId[];
}

/** One module's logic as gates. */
export function blast({ nodes }: Draft): Blasted {
  const network = new Network();
  const bits: Bits[] = [];
  const origins = [0];
  nodes.forEach((node, id) => {
    bits.push(
      isLogic(node)
        ? lowerLogic(
            network,
            node,
            node.args.map((arg) => bits[arg]!),
          )
        : Array.from({ length: node.width }, () => network.leaf()),
    );
    while (origins.length < network.gates.length) origins.push(id);
  });
  return { network, bits, origins };
}
