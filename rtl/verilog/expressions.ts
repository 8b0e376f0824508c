import { mapSinks, type Module, type Node, type NodeId } from '../ir/module.ts';
import type { Names } from '../ir/names.ts';
import { declare, literal } from './syntax.ts';

/** A node whose value comes from a port, a register, a memory or an instance. */
export type Source = Extract<Node, { op: 'input' | 'register' | 'read' | 'instance' }>;

const infix = { and: '&', or: '|', xor: '^', add: '+', sub: '-', eq: '==', lt: '<' };
const prefix = { not: '~', all: '&', any: '|', parity: '^' };
const longestInlined = 48;

interface Expression {
  text: string;
  /** Needs parentheses as an operand. */
  compound?: boolean;
}

/**
 * Writes a module's logic. A short expression with one use stands where it is used. That is safe
 * from Verilog's sizing rules, as the IR gives operands the width of their context; products and
 * signed shifts are the exceptions, and always get a wire.
 */
export class Expressions {
  readonly wires: string[] = [];
  readonly #expressions: Expression[] = [];
  #temporaries = 0;

  constructor(
    private readonly module: Module,
    private readonly names: Names,
    private readonly nameOf: (source: Source) => string,
  ) {
    const uses = new Uint32Array(module.nodes.length);
    mapSinks(module, (node) => uses[node]!++);
    for (const { op, args } of module.nodes) {
      if (op !== 'instance' && op !== 'read') for (const arg of args) uses[arg]!++;
    }
    module.nodes.forEach((node, id) => {
      const expression = this.#express(node);
      this.#expressions.push(expression);
      const cheap = ['constant', 'slice', 'copy'].includes(node.op);
      const short = uses[id] === 1 && expression.text.length <= longestInlined;
      if (node.name !== undefined) this.#bind(id, this.names.claim(node.name));
      else if (['mul', 'mulSigned', 'shrSigned'].includes(node.op)) this.#identifier(id);
      else if (!cheap && !short) this.#identifier(id);
    });
  }

  text(node: NodeId): string {
    return this.#expressions[node]!.text;
  }

  #operand(node: NodeId): string {
    return this.#expressions[node]!.compound ? `(${this.text(node)})` : this.text(node);
  }

  #identifier(node: NodeId): string {
    if (!/^\w+$/.test(this.text(node))) this.#bind(node, `_${++this.#temporaries}`);
    return this.text(node);
  }

  #bind(node: NodeId, name: string): void {
    this.wires.push(`${declare('wire', this.#widthOf(node), name)} = ${this.text(node)};`);
    this.#expressions[node] = { text: name };
  }

  #widthOf(node: NodeId): number {
    return this.module.nodes[node]!.width;
  }

  #bits(node: NodeId, high: number, low: number): string {
    if (this.#widthOf(node) === 1) return this.#identifier(node);
    return `${this.#identifier(node)}[${high === low ? high : `${high}:${low}`}]`;
  }

  #express(node: Node): Expression {
    const [a, b, c] = node.args as [NodeId, NodeId, NodeId];
    const compound = (text: string) => ({ text, compound: true });
    const signed = (arg: NodeId) => `$signed(${this.text(arg)})`;
    switch (node.op) {
      case 'input':
      case 'register':
      case 'read':
      case 'instance':
        return { text: this.nameOf(node) };
      case 'constant':
        return { text: literal(node.value, node.width) };
      case 'copy':
        return this.#expressions[a]!;
      case 'not':
      case 'all':
      case 'any':
      case 'parity':
        return compound(prefix[node.op] + this.#operand(a));
      case 'and':
      case 'or':
      case 'xor':
      case 'add':
      case 'sub':
      case 'eq':
      case 'lt':
        return compound(`${this.#operand(a)} ${infix[node.op]} ${this.#operand(b)}`);
      case 'ltSigned':
        return compound(`${signed(a)} < ${signed(b)}`);
      case 'mul':
        return compound(`${this.#identifier(a)} * ${this.#identifier(b)}`);
      case 'mulSigned':
        return compound(`$signed(${this.#identifier(a)}) * $signed(${this.#identifier(b)})`);
      case 'shl':
        return compound(`${this.#operand(a)} << ${this.#operand(b)}`);
      case 'shr':
        return compound(`${this.#operand(a)} >> ${this.#operand(b)}`);
      case 'shrSigned':
        return compound(`${signed(a)} >>> ${this.#operand(b)}`);
      case 'mux':
        return compound(`${this.#operand(a)} ? ${this.#operand(b)} : ${this.#operand(c)}`);
      case 'slice':
        return { text: this.#bits(a, node.low + node.width - 1, node.low) };
      case 'signExtend': {
        const top = this.#widthOf(a) - 1;
        const sign = this.#bits(a, top, top);
        return { text: `{{${node.width - top - 1}{${sign}}}, ${this.text(a)}}` };
      }
      case 'concat':
        if (node.args.every((arg) => arg === a)) {
          return { text: `{${node.args.length}{${this.text(a)}}}` };
        }
        return { text: `{${node.args.map((arg) => this.text(arg)).join(', ')}}` };
    }
  }
}
