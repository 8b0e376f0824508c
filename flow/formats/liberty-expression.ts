/** A Boolean function of a cell's pins and state variables. */
export type Expression =
  | { op: 'pin'; name: string }
  | { op: 'constant'; value: 0 | 1 }
  | { op: 'not'; operand: Expression }
  | { op: 'and' | 'or' | 'xor'; left: Expression; right: Expression };

/** Reads a Liberty function. Inversion binds tightest, then XOR, AND (also a blank) and OR. */
export function parseExpression(text: string): Expression {
  const tokens = text.match(/[\w[\].]+|\S/g) ?? [];
  let position = 0;

  function accept(...symbols: string[]): boolean {
    const found = symbols.includes(tokens[position] ?? '');
    if (found) position++;
    return found;
  }

  function fail(): never {
    throw new SyntaxError(`"${text}" is not a Boolean function`);
  }

  function chain(op: 'and' | 'or' | 'xor', operand: () => Expression, continues: () => boolean) {
    let left = operand();
    while (continues()) left = { op, left, right: operand() };
    return left;
  }

  const startsOperand = () => /^[\w(!]/.test(tokens[position] ?? '');
  const sum = (): Expression => chain('or', product, () => accept('+', '|'));
  const product = () => chain('and', parity, () => accept('*', '&') || startsOperand());
  const parity = () => chain('xor', factor, () => accept('^'));

  function factor(): Expression {
    if (accept('!')) return { op: 'not', operand: factor() };
    let operand = atom();
    while (accept("'")) operand = { op: 'not', operand };
    return operand;
  }

  function atom(): Expression {
    if (accept('(')) {
      const inner = sum();
      return accept(')') ? inner : fail();
    }
    if (accept('0')) return { op: 'constant', value: 0 };
    if (accept('1')) return { op: 'constant', value: 1 };
    return startsOperand() ? { op: 'pin', name: tokens[position++]! } : fail();
  }

  const expression = sum();
  return position === tokens.length ? expression : fail();
}
