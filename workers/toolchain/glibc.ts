import { readFile, writeFile } from 'node:fs/promises';

const SECTION = { symbols: 11, versionNeeds: 0x6ffffffe, symbolVersions: 0x6fffffff };
const SYMBOL_BYTES = 24;
const UNVERSIONED = 1;
const C23_PREFIX = '__isoc23_';

/** The minor version in `glibc 2.36` or `GLIBC_2.3.4`. */
export function glibcMinor(name: string): number | undefined {
  const match = /^glibc[ _]2\.(\d+)/i.exec(name);
  return match ? Number(match[1]) : undefined;
}

/**
 * Edits a 64-bit little-endian shared library in place so that it loads on glibc 2.`minor`. Imports
 * of newer versions become unversioned, and the C23 `strto*` and `*scanf` (which differ only in
 * reading `0b` literals) become their predecessors. No offset in the file moves.
 */
export async function lowerGlibcRequirement(library: string, minor: number): Promise<void> {
  const elf = await readFile(library);
  const symbols = findSection(elf, SECTION.symbols);
  const versions = findSection(elf, SECTION.symbolVersions);
  const strings = readSection(elf, symbols.link).offset;
  const stringAt = (offset: number) =>
    elf.toString('latin1', strings + offset, elf.indexOf(0, strings + offset));

  const dropped = new Set<number>();
  for (const need of chain(elf, findSection(elf, SECTION.versionNeeds).offset, 12)) {
    const entries = chain(elf, need + elf.readUInt32LE(need + 8), 12);
    const isTooNew = (entry: number) =>
      (glibcMinor(stringAt(elf.readUInt32LE(entry + 8))) ?? 0) > minor;
    const available = entries.find((entry) => !isTooNew(entry));
    for (const entry of entries.filter(isTooNew)) {
      if (available === undefined) throw new Error(`${library} cannot run on glibc 2.${minor}`);
      dropped.add(elf.readUInt16LE(entry + 6));
      // The loader checks every entry, so this one takes the hash and name of one that it has.
      elf.copy(elf, entry, available, available + 4);
      elf.copy(elf, entry + 8, available + 8, available + 12);
    }
  }

  for (let index = 0; index < symbols.size / SYMBOL_BYTES; index++) {
    const version = versions.offset + 2 * index;
    if (!dropped.has(elf.readUInt16LE(version))) continue;
    elf.writeUInt16LE(UNVERSIONED, version);
    const symbol = symbols.offset + index * SYMBOL_BYTES;
    const nameOffset = elf.readUInt32LE(symbol);
    const name = stringAt(nameOffset);
    if (!name.startsWith(C23_PREFIX)) continue;
    if (name.endsWith('scanf')) elf.write('__isoc99_', strings + nameOffset, 'latin1');
    else elf.writeUInt32LE(nameOffset + C23_PREFIX.length, symbol);
  }
  await writeFile(library, elf);
}

function readSection(elf: Buffer, index: number) {
  const header = Number(elf.readBigUInt64LE(0x28)) + index * elf.readUInt16LE(0x3a);
  return {
    type: elf.readUInt32LE(header + 4),
    offset: Number(elf.readBigUInt64LE(header + 0x18)),
    size: Number(elf.readBigUInt64LE(header + 0x20)),
    link: elf.readUInt32LE(header + 0x28),
  };
}

function findSection(elf: Buffer, type: number) {
  for (let index = 0; index < elf.readUInt16LE(0x3c); index++) {
    const section = readSection(elf, index);
    if (section.type === type) return section;
  }
  throw new Error(`The library has no section of type 0x${type.toString(16)}`);
}

/** The offsets of a list of records, each of which holds the distance to the next. */
function chain(elf: Buffer, first: number, distanceField: number): number[] {
  const distance = elf.readUInt32LE(first + distanceField);
  return distance === 0 ? [first] : [first, ...chain(elf, first + distance, distanceField)];
}
