import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { Parser } from 'tar';
import { sha256 } from '../common/digest.ts';
import type { TestClient } from '../testing/client.ts';

/** A reply in the form in which it is recorded and compared: fields may then be added to it. */
export async function readReply(api: TestClient, path: string): Promise<unknown> {
  const response = await api.request('GET', path);
  if (!response.ok) throw new Error(`GET ${path}: ${await response.text()}`);
  const content = Buffer.from(await response.arrayBuffer());
  if (path.includes('/artifacts/') || path.includes('/log?')) return { sha256: sha256(content) };
  if (path.includes('/reproducer?')) return digestsOfRuns(content);
  if (path.endsWith('format=csv')) return parse(content, { columns: true });
  // What holds a sweep up is not stored.
  return JSON.parse(String(content), (key, value: unknown) =>
    key === 'waiting' ? undefined : value,
  );
}

/** The stored files of a reproducer, without what is written anew for each download. */
function digestsOfRuns(archive: Buffer): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  return new Promise((resolve, reject) => {
    const parser = new Parser({
      onReadEntry(entry) {
        const chunks: Buffer[] = [];
        entry.on('data', (chunk: Buffer) => chunks.push(chunk));
        entry.on('end', () => {
          if (/\/\d+-[^/]+\/./.test(entry.path))
            digests[entry.path] = sha256(Buffer.concat(chunks));
        });
      },
    });
    parser.on('end', () => resolve(digests)).on('error', reject);
    parser.end(gunzipSync(archive));
  });
}
