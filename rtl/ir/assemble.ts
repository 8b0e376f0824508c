import { RtlError } from '../error.ts';
import { isClocked, mapSinks, type Draft, type Module, type Node, type NodeId } from './module.ts';

const unvisited = -1;
const visiting = -2;

/**
 * Orders a draft's nodes, drops the unused ones and refuses combinational loops. `describe` words
 * a node for that error, or passes over it.
 */
export function assemble<Inputs extends string, Outputs extends string>(
  draft: Draft<Inputs, Outputs>,
  describe: (node: NodeId) => string | undefined = (node) => draft.nodes[node]!.name,
): Module<Inputs, Outputs> {
  const nodes: Node[] = [];
  const position = new Int32Array(draft.nodes.length).fill(unvisited);

  // Chains of logic can be deeper than the call stack, so the walk keeps its own.
  function place(root: NodeId): NodeId {
    const path = position[root] === unvisited ? [root] : [];
    const nextArgument = [0];
    while (path.length > 0) {
      const id = path.at(-1)!;
      const node = draft.nodes[id]!;
      position[id] = visiting;
      const argument = node.args[nextArgument[path.length - 1]!++];
      if (argument === undefined) {
        position[id] = nodes.push({ ...node, args: node.args.map((arg) => position[arg]!) }) - 1;
        path.pop();
      } else if (position[argument] === unvisited) {
        nextArgument[path.length] = 0;
        path.push(argument);
      } else if (position[argument] === visiting) {
        const loop = path.slice(path.indexOf(argument)).flatMap((step) => describe(step) ?? []);
        throw new RtlError(
          `Module ${draft.name} has a combinational loop through ${[...new Set(loop.reverse())].join(', ')}`,
        );
      }
    }
    return position[root]!;
  }

  const sinks = mapSinks(draft, place);
  return Object.freeze({
    name: draft.name,
    keep: draft.keep,
    inputs: draft.inputs,
    nodes,
    ...sinks,
    paths: findPaths({ ...draft, nodes, ...sinks }),
    hasClock:
      draft.registers.length > 0 ||
      draft.memories.some(isClocked) ||
      draft.probes.some(({ assertion }) => assertion) ||
      draft.instances.some(({ module }) => module.hasClock),
    hasReset:
      draft.registers.some(({ reset }) => reset !== undefined) ||
      draft.instances.some(({ module }) => module.hasReset),
  });
}

function findPaths({ nodes, inputs, outputs }: Draft): number[][] {
  const reachedBy: bigint[] = [];
  for (const node of nodes) {
    const own = node.op === 'input' ? 1n << BigInt(node.port) : 0n;
    reachedBy.push(node.args.reduce((ports, arg) => ports | reachedBy[arg]!, own));
  }
  return outputs.map(({ node }) =>
    [...inputs.keys()].filter((port) => (reachedBy[node]! >> BigInt(port)) & 1n),
  );
}
