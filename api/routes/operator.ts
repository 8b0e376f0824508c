import { z } from 'zod';
import { collectGarbage } from '../../db/results/gc.ts';
import type { TokenRow } from '../../db/schema.ts';
import { issueToken, listTokens, revokeToken } from '../../db/tokens.ts';
import { quote } from '../../common/input-error.ts';
import { labelSchema } from '../../explore/sweep/sweep.ts';
import { found, HttpError } from '../http/problem.ts';
import { defineRoute } from '../http/route.ts';
import { collectedSchema, pageOf, type Token, tokenSchema } from '../schemas/resources.ts';

const gc = defineRoute({
  method: 'post',
  path: '/v1/gc',
  summary: 'Free the artifacts and logs that nothing refers to',
  body: z.strictObject({
    cache: z.boolean().default(false).describe('Also drop cached results that no point uses'),
    dry_run: z.boolean().default(false).describe('Only count'),
  }),
  reply: collectedSchema,
  handle: ({ db, body }) => collectGarbage(db, { cache: body.cache, dryRun: body.dry_run }),
});

function tokenResource({ name, access, createdAt }: TokenRow): Token {
  return { name, access, created_at: createdAt.toISOString() };
}

const issue = defineRoute({
  method: 'post',
  path: '/v1/tokens',
  summary: 'Issue a token. It is shown this once',
  access: 'operator',
  body: z.strictObject({ name: labelSchema, access: tokenSchema.shape.access }),
  status: 201,
  reply: tokenSchema.extend({ token: z.string() }),
  async handle({ db, body }) {
    const issued = await issueToken(db, body);
    if (!issued) throw new HttpError(409, `There is a token ${quote(body.name)} already.`);
    return { ...tokenResource(issued), token: issued.token };
  },
});

const list = defineRoute({
  method: 'get',
  path: '/v1/tokens',
  summary: 'List tokens',
  access: 'operator',
  reply: pageOf(tokenSchema),
  handle: async ({ db }) => ({ items: (await listTokens(db)).map(tokenResource), next: null }),
});

const revoke = defineRoute({
  method: 'delete',
  path: '/v1/tokens/{name}',
  summary: 'Revoke a token',
  access: 'operator',
  params: { name: labelSchema },
  status: 204,
  async handle({ db, params: { name } }) {
    found(await revokeToken(db, name), `token ${quote(name)}`);
  },
});

export const operatorRoutes = [gc, issue, list, revoke];
