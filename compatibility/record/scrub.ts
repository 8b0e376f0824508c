import { gunzipSync, gzipSync } from 'node:zlib';
import { sha256 } from '../../common/digest.ts';

const ARTIFACT_ROW = /^\{"digest":"(\w+)","size":\d+,"gzipped":"\\\\x(\w+)"(.*)$/gm;
const BUNDLE = /\.mjs":\s*\{"digest":\s*"(\w+)"/g;

/**
 * Makes a dump fit to publish. The bundles in its reproducers, which are large and hold third-party
 * code, become a line each, and each of `secrets` gives way to its stand-in, in artifacts too.
 */
export function scrub(dump: string, secrets: [secret: string, standIn: string][]): string {
  const hide = (text: string) =>
    secrets.reduce((hidden, [secret, standIn]) => hidden.replaceAll(secret, standIn), text);
  const bundles = new Set(Array.from(dump.matchAll(BUNDLE), ([, digest]) => digest));
  const renamed = new Map<string, string>();
  const rewritten = dump.replace(ARTIFACT_ROW, (row, digest: string, hex: string, rest: string) => {
    const stored = gunzipSync(Buffer.from(hex, 'hex')).toString('latin1');
    const text = bundles.has(digest) ? `// Bundle ${renamed.size} is left out.\n` : hide(stored);
    if (text === stored) return row;
    const content = Buffer.from(text, 'latin1');
    renamed.set(digest, sha256(content));
    const gzipped = gzipSync(content).toString('hex');
    return `{"digest":"${digest}","size":${content.length},"gzipped":"\\\\x${gzipped}"${rest}`;
  });
  return hide(rewritten).replace(/\b[\da-f]{64}\b/g, (digest) => renamed.get(digest) ?? digest);
}
