import { assemble } from '../ir/assemble.ts';
import { mapSinks, type Draft, type Module, type Node, type NodeId } from '../ir/module.ts';

/** Applies `change` to each module of a design, inner ones first. `clk` and `rst` stay, needed or not. */
export function eachModule<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
  change: (module: Draft) => Draft,
): Module<Inputs, Outputs> {
  const changed = new Map<Module, Module>();
  function visit(module: Module): Module {
    if (!changed.has(module)) {
      const instances = module.instances.map((instance) => ({
        ...instance,
        module: visit(instance.module),
      }));
      // A changed child may have fewer paths from its inputs to its outputs.
      const nodes = module.nodes.map((node) => {
        if (node.op !== 'instance') return node;
        const { module: child, inputs } = instances[node.instance]!;
        return { ...node, args: child.paths[node.port]!.map((port) => inputs[port]!) };
      });
      const { hasClock, hasReset } = module;
      changed.set(
        module,
        Object.freeze({ ...assemble(change({ ...module, nodes, instances })), hasClock, hasReset }),
      );
    }
    return changed.get(module)!;
  }
  return visit(top) as Module<Inputs, Outputs>;
}

/**
 * Rebuilds a module's nodes in order. `replace` gets each with its arguments already in `nodes`,
 * appends what it needs, and returns the node that stands for it.
 */
export function rewriteNodes(module: Draft, replace: (node: Node, nodes: Node[]) => NodeId): Draft {
  const nodes: Node[] = [];
  const moved: NodeId[] = [];
  for (const node of module.nodes) {
    moved.push(replace({ ...node, args: node.args.map((arg) => moved[arg]!) }, nodes));
  }
  return { ...module, nodes, ...mapSinks(module, (node) => moved[node]!) };
}
