import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { eq, inArray, sql } from 'drizzle-orm';
import { StepFailure } from '../../explore/point/failure.ts';
import { type Database, isAmong } from '../database.ts';
import { sha256 } from '../../common/digest.ts';
import { artifacts } from '../schema.ts';

const gzip = promisify(zlib.gzip);
const gunzip = promisify(zlib.gunzip);

/** The wire carries bytes as hexadecimal text, and a JavaScript string ends at 512 MiB. */
const MOST_GZIPPED_BYTES = 200 * 2 ** 20;
/** Larger content is worth a round trip to learn that it need not be compressed and sent. */
const WORTH_ASKING_BYTES = 64 * 1024;

const touch = { storedAt: sql`now()` };

/** Stores content under its digest, and returns that. */
export async function putArtifact(db: Database, content: Uint8Array | string): Promise<string> {
  const digest = sha256(content);
  const size = Buffer.byteLength(content);
  if (size > WORTH_ASKING_BYTES) {
    const touched = await db
      .update(artifacts)
      .set(touch)
      .where(eq(artifacts.digest, digest))
      .returning({ digest: artifacts.digest });
    if (touched.length > 0) return digest;
  }

  const gzipped = await gzip(content, { level: 4 });
  if (gzipped.length > MOST_GZIPPED_BYTES) {
    const limit = `${MOST_GZIPPED_BYTES / 2 ** 20} MiB`;
    throw new StepFailure('invalid', `a file of ${size} bytes exceeds ${limit} when compressed`);
  }
  await db
    .insert(artifacts)
    .values({ digest, size, gzipped })
    .onConflictDoUpdate({ target: artifacts.digest, set: touch });
  return digest;
}

/** Keeps artifacts from `gc` while the calling step runs, as if it had put them. Returns those found. */
export async function holdArtifacts(db: Database, digests: string[]): Promise<string[]> {
  if (digests.length === 0) return [];
  // Locked in order, so that two steps that hold the same files cannot deadlock.
  const inOrder = db
    .select({ digest: artifacts.digest })
    .from(artifacts)
    .where(isAmong(artifacts.digest, digests))
    .orderBy(artifacts.digest)
    .for('no key update');
  const held = await db
    .update(artifacts)
    .set(touch)
    .where(inArray(artifacts.digest, inOrder))
    .returning({ digest: artifacts.digest });
  return held.map(({ digest }) => digest);
}

export async function getArtifact(db: Database, digest: string): Promise<Buffer> {
  const [row] = await db
    .select({ gzipped: artifacts.gzipped })
    .from(artifacts)
    .where(eq(artifacts.digest, digest));
  if (!row) throw new StepFailure('infrastructure', `artifact ${digest} is not in the database`);
  const content = await gunzip(row.gzipped);
  if (sha256(content) !== digest) {
    throw new StepFailure('infrastructure', `artifact ${digest} is corrupt in the database`);
  }
  return content;
}
