import { randomBytes } from 'node:crypto';
import { eq } from 'drizzle-orm';
import type { Database } from './database.ts';
import { sha256 } from '../common/digest.ts';
import { type TokenRow, tokens } from './schema.ts';

/** Returns the token, which is stored only as a hash, or nothing if the name is taken. */
export async function issueToken(
  db: Database,
  holder: Pick<TokenRow, 'name' | 'access'>,
): Promise<(TokenRow & { token: string }) | undefined> {
  const token = `rl_${randomBytes(32).toString('base64url')}`;
  const [row] = await db
    .insert(tokens)
    .values({ ...holder, hash: sha256(token) })
    .onConflictDoNothing()
    .returning();
  return row && { ...row, token };
}

export async function findToken(db: Database, token: string): Promise<TokenRow | undefined> {
  const [row] = await db
    .select()
    .from(tokens)
    .where(eq(tokens.hash, sha256(token)));
  return row;
}

export function listTokens(db: Database): Promise<TokenRow[]> {
  return db.select().from(tokens).orderBy(tokens.name);
}

export async function revokeToken(db: Database, name: string): Promise<TokenRow | undefined> {
  const [row] = await db.delete(tokens).where(eq(tokens.name, name)).returning();
  return row;
}
