import { Header, Pax } from 'tar';

export interface ArchiveEntry {
  path: string;
  /** Entries with equal identities are stored once, and unpack as links to one file. */
  identity?: string;
  read(): Promise<Uint8Array | string> | string;
}

const BLOCK_BYTES = 512;

/** A tar archive, with one file in memory at a time. */
export async function* tarOf(entries: ArchiveEntry[], mtime: Date): AsyncGenerator<Buffer> {
  const firstPaths = new Map<string | undefined, string>();
  for (const entry of entries) {
    const { path, identity } = entry;
    const linkpath = firstPaths.get(identity);
    if (identity && !linkpath) firstPaths.set(identity, path);
    const content = Buffer.from(linkpath ? '' : await entry.read());
    const type = linkpath ? 'Link' : 'File';
    const header = new Header({
      path,
      linkpath,
      type,
      mtime,
      mode: 0o644,
      uid: 0,
      gid: 0,
      size: content.length,
    });
    // `encode` says whether a name is too long for the plain header.
    if (header.encode()) yield new Pax({ path, linkpath }).encode();
    yield header.block!;
    yield content;
    yield Buffer.alloc(-content.length & (BLOCK_BYTES - 1));
  }
  yield Buffer.alloc(2 * BLOCK_BYTES);
}
