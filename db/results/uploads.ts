import { and, eq, gte, sql } from 'drizzle-orm';
import type { UploadKind } from '../../explore/sweep/upload.ts';
import { putArtifact } from './artifacts.ts';
import type { Database } from '../database.ts';
import { type UploadRow, uploads } from '../schema.ts';

const named = (kind: UploadKind, name: string) =>
  and(eq(uploads.kind, kind), eq(uploads.name, name));

/** Points the name at this content. Points that ran on its earlier content keep that by digest. */
export function saveUpload(
  db: Database,
  {
    content,
    ...upload
  }: Pick<UploadRow, 'kind' | 'name' | 'facts' | 'notes'> & { content: Uint8Array },
): Promise<UploadRow> {
  // Between the two statements, `gc` would find the artifact unreferenced.
  return db.transaction(async (tx) => {
    const row = { ...upload, digest: await putArtifact(tx, content), uploadedAt: sql`now()` };
    const [saved] = await tx
      .insert(uploads)
      .values(row)
      .onConflictDoUpdate({ target: [uploads.kind, uploads.name], set: row })
      .returning();
    return saved!;
  });
}

export async function findUpload(
  db: Database,
  kind: UploadKind,
  name: string,
): Promise<UploadRow | undefined> {
  const [row] = await db.select().from(uploads).where(named(kind, name));
  return row;
}

/** Oldest first, from the ordinal `from` up. */
export function listUploads(
  db: Database,
  kind: UploadKind,
  { from, limit }: { from: number; limit: number },
): Promise<UploadRow[]> {
  return db
    .select()
    .from(uploads)
    .where(and(eq(uploads.kind, kind), gte(uploads.ordinal, from)))
    .orderBy(uploads.ordinal)
    .limit(limit);
}

export async function deleteUpload(
  db: Database,
  kind: UploadKind,
  name: string,
): Promise<UploadRow | undefined> {
  const [row] = await db.delete(uploads).where(named(kind, name)).returning();
  return row;
}

export const uploadFinder = (db: Database) => (kind: UploadKind, name: string) =>
  findUpload(db, kind, name);
