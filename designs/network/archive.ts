import { gunzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { messageOf } from '../../explore/point/failure.ts';
import { refuse } from './refuse.ts';

const maxUnpackedBytes = 2 ** 29;

export function startsWith(bytes: Uint8Array, magic: string): boolean {
  return Buffer.from(bytes.subarray(0, magic.length)).toString('latin1') === magic;
}

export function isZip(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'PK\x03\x04');
}

/** The files in an upload, by name: itself, or the members of a zip archive, each gunzipped. */
export function unpack(upload: Uint8Array): Map<string, Uint8Array> {
  let room = maxUnpackedBytes;
  const gunzip = (bytes: Uint8Array) => {
    if (!startsWith(bytes, '\x1f\x8b\x08')) return bytes;
    const plain = gunzipSync(bytes, { maxOutputLength: Math.max(room, 1) });
    room -= plain.length;
    return plain;
  };
  try {
    if (!isZip(upload)) return new Map([['', gunzip(upload)]]);
    const members = unzipSync(upload, {
      filter({ name, originalSize }) {
        room -= originalSize;
        if (room < 0) throw new RangeError('it is too large');
        const isFolderOrHidden = /\/$|(^|\/)(\.|__MACOSX)/.test(name);
        return !isFolderOrHidden;
      },
    });
    return new Map(Object.entries(members).map(([name, bytes]) => [name, gunzip(bytes)]));
  } catch (error) {
    return refuse(
      `The archive is damaged or unpacks to over ${maxUnpackedBytes >> 20} MiB: ${messageOf(error)}`,
    );
  }
}

/** A zip archive whose bytes depend on nothing but its members. */
export function pack(members: Record<string, Uint8Array>): Uint8Array {
  return zipSync(members, { level: 0, mtime: new Date(1980, 0, 2) });
}
