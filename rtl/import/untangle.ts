import { Network, type Bit } from '../gates/network.ts';
import { joinBits, lowerLogic, sliceBits, writeGates } from '../gates/nodes.ts';
import { isLogic, type Node, type NodeId } from '../ir/module.ts';

/**
 * Splits the words that depend on themselves into bits, so that only true loops remain. A carry
 * chain written as `c[4:1] = g | p & c[3:0]` is such a word. Returns the word of each new bit.
 */
export function untangle(nodes: Node[]): Map<NodeId, NodeId> {
  const tangled = findTangled(nodes).filter((id) => isLogic(nodes[id]!));
  const network = new Network();
  const leaves = new Map<Bit, NodeId>();
  const bitNodes = new Map<NodeId, NodeId[]>();
  for (const id of tangled) {
    const placeholder = () => nodes.push({ op: 'copy', width: 1, args: [] }) - 1;
    bitNodes.set(id, Array.from({ length: nodes[id]!.width }, placeholder));
  }

  const lowered = new Map<NodeId, readonly Bit[]>();
  function bitsOf(id: NodeId): readonly Bit[] {
    const node = nodes[id]!;
    if (node.op === 'constant') return lowerLogic(network, node, []);
    if (!lowered.has(id)) {
      const bits = (bitNodes.get(id) ?? sliceBits(nodes, id)).map((source) => {
        const leaf = network.leaf();
        leaves.set(leaf, source);
        return leaf;
      });
      lowered.set(id, bits);
    }
    return lowered.get(id)!;
  }
  const results = tangled.map((id) => {
    const node = nodes[id]!;
    return isLogic(node) ? lowerLogic(network, node, node.args.map(bitsOf)) : [];
  });

  const nodeOf = writeGates(network, leaves, nodes);
  tangled.forEach((id, index) => {
    const bits = bitNodes.get(id)!;
    bits.forEach(
      (bit, at) => (nodes[bit] = { ...nodes[bit]!, args: [nodeOf(results[index]![at]!)] }),
    );
    nodes[id] = joinBits(bits, nodes[id]!.name);
  });
  return new Map([...bitNodes].flatMap(([word, bits]) => bits.map((bit) => [bit, word] as const)));
}

/** The nodes on or between cycles: those left when both ends of the graph are peeled away. */
function findTangled(nodes: readonly Node[]): NodeId[] {
  const args = nodes.map((node) => node.args);
  const users = nodes.map((): NodeId[] => []);
  args.forEach((sources, id) => sources.forEach((source) => users[source]!.push(id)));
  function leftAfterPeeling(before: readonly (readonly NodeId[])[], after: typeof before) {
    const waiting = before.map(({ length }) => length);
    const peeled = [...nodes.keys()].filter((id) => waiting[id] === 0);
    for (const id of peeled) {
      for (const next of after[id]!) if (--waiting[next]! === 0) peeled.push(next);
    }
    return waiting;
  }
  const [forward, backward] = [leftAfterPeeling(args, users), leftAfterPeeling(users, args)];
  return [...nodes.keys()].filter((id) => forward[id]! > 0 && backward[id]! > 0);
}
