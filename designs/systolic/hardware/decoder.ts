import { addressWidth, mux, type Builder, type Wire } from '../../../rtl/index.ts';
import { activations, addressOperations, arrayOperations, shiftWidth } from './instruction.ts';
import { wordLayout, type Field } from './instruction.ts';
import type { Architecture } from './architecture.ts';

/** Turns the instruction word into the control signals of the same cycle. */
export function decode(m: Builder, architecture: Architecture, word: Wire) {
  const { fields } = wordLayout(architecture);
  const field = (name: Field) => {
    const place = fields.get(name);
    return place ? word.slice(place.low + place.width - 1, place.low) : m.constant(0, 1);
  };
  const arrayDoes = (operation: (typeof arrayOperations)[number]) =>
    field('array').eq(arrayOperations.indexOf(operation)).named(operation);
  const applies = (activation: (typeof activations)[number]) =>
    field('activation').eq(activations.indexOf(activation));
  const setting = (name: string, value: Wire) =>
    m.delay(name, value, { enable: field('configure') });
  const optionalSetting = (name: Field) =>
    fields.has(name) ? setting(name, field(name)) : field(name);

  return {
    // With `overlap`, the array field is a bit for `load` and a bit for `stream`.
    load: architecture.parameters.overlap ? field('array').bit(0) : arrayDoes('load'),
    stream: arrayDoes('stream'),
    swap: field('swap'),
    drain: arrayDoes('drain'),
    accumulate: field('accumulate'),
    emit: field('emit'),
    relu: setting('relu', applies('relu')),
    sigmoid: setting('sigmoid', applies('sigmoid')),
    lmul: optionalSetting('lmul'),
    shift: optionalSetting('shift').extend(shiftWidth),
    /** Reads and writes have a generator each, so that they overlap. */
    addressGenerator: (side: 'read' | 'write') =>
      addressGenerator(m, architecture, side, field(side), field(`${side}Tile`)),
  };
}
export type Controls = ReturnType<typeof decode>;

/** Starts at a tile's base address, which a ROM holds, and counts on from there. */
function addressGenerator(
  m: Builder,
  architecture: Architecture,
  name: string,
  operation: Wire,
  tile: Wire,
) {
  const { batch, size } = architecture.parameters;
  const width = addressWidth(batch);
  const bases = Array.from({ length: architecture.bankTiles }, (_, index) => index * size);
  const enable = operation.ne(addressOperations.indexOf('nop'));
  const next = m.register(`${name}_next`, width, { enable });
  const seek = operation.eq(addressOperations.indexOf('seek'));
  const address = mux(seek, m.rom(`${name}_bases`, width, bases).read(tile), next);
  next.assign(address.addWrap(1));
  return { enable, address: address.named(`${name}_address`) };
}
