import { Option } from 'commander';
import type { Token } from '../../api/schemas/resources.ts';
import { defineCommand, defineGroup } from '../arguments.ts';
import { withCluster } from '../client/cluster.ts';
import { formatTable } from '../report/table.ts';
import { type JsonOption, printResult } from '../terminal.ts';

const create = defineCommand('create', 'issue a token, and print it this once')
  .argument('<name>', 'who or what will hold it')
  .addOption(
    new Option('--access <access>', 'what it may do').choices(['read', 'write']).default('read'),
  )
  .example('build-server --access write')
  .action(async (name: string, options: JsonOption & { access: string }) => {
    const issued = await withCluster('api', (api) =>
      api.post<Token & { token: string }>('/v1/tokens', { name, access: options.access }),
    );
    printResult(options, issued, () => issued.token);
  });

const list = defineCommand('list', 'list tokens')
  .example('')
  .action(async (options: JsonOption) => {
    const items = await withCluster('api', (api) => api.list<Token>('/v1/tokens'));
    const columns = (['name', 'access', 'created_at'] as const).map((title) => ({
      title,
      cell: (token: Token) => token[title],
    }));
    printResult(options, { items, next: null }, () => formatTable(columns, items));
  });

const revoke = defineCommand('revoke', 'make a token invalid')
  .argument('<name>', 'the name that it was issued under')
  .example('build-server')
  .action(async (name: string, options: JsonOption) => {
    const path = `/v1/tokens/${encodeURIComponent(name)}`;
    await withCluster('api', (api) => api.json(path, { method: 'DELETE' }));
    printResult(options, { revoked: name }, () => 'Revoked.');
  });

export const tokenCommand = defineGroup(
  'token',
  "manage a cluster's access tokens, with the operator's in RIDGELINE_TOKEN",
)
  .example('create build-server --access write')
  .addCommand(create)
  .addCommand(list)
  .addCommand(revoke);
