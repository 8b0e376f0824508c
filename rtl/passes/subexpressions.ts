import { checkModule } from '../arguments.ts';
import type { Draft, Module, NodeId } from '../ir/module.ts';
import { eachModule, rewriteNodes } from './rewrite.ts';

/** Lets equal operators on equal operands share one node. Registers and instances are not merged. */
export function shareSubexpressions<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
): Module<Inputs, Outputs> {
  checkModule(top, 'shareSubexpressions');
  return eachModule(top, shareNodes);
}

export function shareNodes(module: Draft): Draft {
  const seen = new Map<string, NodeId>();
  return rewriteNodes(module, (node, nodes) => {
    const { name, args, ...operation } = node;
    const commutes = ['and', 'or', 'xor', 'add', 'mul', 'mulSigned', 'eq'].includes(node.op);
    const operands = commutes ? args.toSorted((a, b) => a - b) : args;
    // Two ports that read one address within the cycle give one word.
    const identity =
      operation.op === 'read' && args.length > 0 ? { ...operation, port: 0 } : operation;
    const key = `${Object.entries(identity).sort().join(' ')} ${operands.join()}`;
    const twin = seen.get(key);
    if (twin === undefined) seen.set(key, nodes.length);
    else if (name === undefined) return twin;
    return (
      nodes.push(
        twin === undefined ? node : { op: 'copy', width: node.width, args: [twin], name },
      ) - 1
    );
  });
}
