// Fills the image's cache folder, so that a worker starts with no network and a read-only root.
import { join } from 'node:path';
import { prepareTools } from '../workers/runner/tool.ts';
import { cacheFolder } from '../workers/toolchain/cache.ts';
import { provisioning } from '../workers/toolchain/index.ts';
import { workflowBundle } from '../workers/workflow-bundle.ts';

provisioning.on('progress', (message) => console.log(message));
await prepareTools();
await workflowBundle(join(cacheFolder(), 'workflows'));
