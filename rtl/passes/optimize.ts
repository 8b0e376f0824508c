import { checkModule } from '../arguments.ts';
import { assemble } from '../ir/assemble.ts';
import type { Module } from '../ir/module.ts';
import { foldConstants } from './constants.ts';
import { dropDeadParts } from './dead-logic.ts';
import { eachModule } from './rewrite.ts';
import { shareNodes } from './subexpressions.ts';

/** Propagates constants, shares subexpressions and removes dead logic until nothing more goes. */
export function optimize<Inputs extends string, Outputs extends string>(
  top: Module<Inputs, Outputs>,
): Module<Inputs, Outputs> {
  checkModule(top, 'optimize');
  return eachModule(top, (original) => {
    const size = ({ nodes }: typeof original) =>
      nodes.length + nodes.filter(({ op }) => op !== 'constant').length;
    for (let module = original; ;) {
      const smaller = assemble(dropDeadParts(shareNodes(foldConstants(module))));
      if (size(smaller) >= size(module)) return smaller;
      module = smaller;
    }
  });
}
