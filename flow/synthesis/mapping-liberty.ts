import { type Group, printLiberty, unquote } from '../formats/liberty-syntax.ts';
import type { Pdk } from '../pdk/pdk.ts';
import { numbered } from '../tool-run.ts';

const printed = new WeakMap<Pdk, Record<string, string>>();

/** The usable cells without their power tables, which Yosys and ABC would read to no purpose. */
export function mappingLiberty(pdk: Pdk): Record<string, string> {
  // A clock gate is placed by name, and must not be taken for a latch or an AND gate.
  const isOffered = (name: string) =>
    !pdk.unusable.has(name) && !pdk.library.cells.get(name)?.clockGate;
  const keep = ({ kind, arguments: [name = ''] }: Group) =>
    kind === 'cell' ? isOffered(unquote(name)) : !/power|current/.test(kind);
  if (!printed.has(pdk)) {
    const texts = pdk.library.sources.map((source) => printLiberty(source, keep));
    printed.set(pdk, numbered('cells', 'lib', texts));
  }
  return printed.get(pdk)!;
}
