import { addressWidth, concat, type Builder, type Wire } from '../../../rtl/index.ts';
import { BANKS, ELEMENT_DOFS } from '../memory-map.ts';
import type { FixedFormat } from '../parameters.ts';
import { stiffnessWords } from '../stiffness.ts';
import { choose, range } from './wires.ts';

/**
 * KE for every colour, from the three rows of one corner. Mirroring the cube brings any corner there,
 * and negates the components along the mirrored axes. An entry is a short code for one of `values`.
 */
export function stiffnessTable(format: FixedFormat) {
  const matrix = stiffnessWords(0, format);
  const entries = range(2 ** 8).map((address) => {
    const [sign, rowAxis, column] = [address >> 7 ? -1n : 1n, (address >> 5) & 3, address & 31];
    return sign * matrix[(BANKS * rowAxis) % ELEMENT_DOFS]![column % ELEMENT_DOFS]!;
  });
  const values = [...new Set(entries)];
  const codes = entries.map((entry) => values.indexOf(entry));
  const codeBits = addressWidth(values.length);

  /** A row or a column is an axis in two bits, then a bank in three. */
  function codeOf(m: Builder, row: Wire, column: Wire, colour: Wire): Wire {
    const corner = row.truncate(3).xor(colour);
    const isMirrored = (index: Wire) =>
      choose(index.slice(4, 3), [corner.bit(2), corner.bit(0), corner.bit(1)]);
    const negated = isMirrored(row).xor(isMirrored(column));
    const apart = row.xor(column).truncate(3);
    const address = concat(negated, row.slice(4, 3), column.slice(4, 3), apart);
    return m.rom('stiffness_code', codeBits, codes).read(address);
  }
  return { values, codeBits, codeOf };
}

export type StiffnessTable = ReturnType<typeof stiffnessTable>;
