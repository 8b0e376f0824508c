// Fills the image's cache folder, so that a worker starts with no network and a read-only root.
import { prepareTools } from '../workers/runner/tool.ts';
import { provisioning } from '../workers/toolchain/index.ts';
import { workflowBundle } from '../workers/temporal/workflow-bundle.ts';

provisioning.on('progress', (message) => console.log(message));
void Promise.all([prepareTools(), workflowBundle()]);
