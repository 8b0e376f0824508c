import { mkdtemp, rm, statfs } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../explore/point/failure.ts';
import { engineSetting } from '../rtl/engines/native/choice.ts';
import { findCompiler } from '../rtl/engines/native/compiler.ts';
import { runCommand } from '../workers/runner/process-group.ts';
import {
  findPython,
  provideNangate45,
  provideTemporal,
  provisioning,
} from '../workers/toolchain/index.ts';
import type { Api } from './client/api.ts';
import { remoteApi } from './client/cluster.ts';
import { createHome, findOwner, homeFolder } from './stack/home.ts';
import { postgresAccount, postgresBinaries } from './stack/postgres-binaries.ts';
import { note } from './terminal.ts';
import { tryTool } from './tool-trials.ts';

interface Check {
  name: string;
  ok: boolean;
  detail: string;
}

const GIB = 2 ** 30;
const LEAST_FREE_GIB = 1;

/** Tries what this machine needs: all parts of the stack, or only the way to a named cluster. */
export function runChecks(): Promise<Check[]> {
  provisioning.on('progress', note);
  const cluster = remoteApi();
  const checks: Record<string, () => Promise<string> | string> = cluster
    ? { Node: describeHost, Cluster: () => checkCluster(cluster) }
    : {
        Node: describeHost,
        Python: async () => {
          const { version, executable } = await findPython();
          return `${version} at ${executable}`;
        },
        Home: checkHome,
        Postgres: async () => {
          const account = await postgresAccount();
          const executable = join(await postgresBinaries(account), 'postgres');
          return runCommand(executable, ['--version'], { ...account, cwd: '/' });
        },
        Temporal: async () => runCommand(await provideTemporal(), ['--version']),
        Yosys: () => tryTool('yosys'),
        OpenROAD: () => tryTool('openroad'),
        Nangate45: provideNangate45,
        Simulator: describeEngine,
      };
  return Promise.all(
    Object.entries(checks).map(async ([name, check]) => {
      try {
        return { name, ok: true, detail: await check() };
      } catch (error) {
        return { name, ok: false, detail: messageOf(error) };
      }
    }),
  );
}

function describeHost(): string {
  const { versions, platform, arch } = process;
  const memory = (totalmem() / GIB).toFixed(0);
  return `${versions.node} on ${platform} ${arch}, ${availableParallelism()} cores, ${memory} GiB`;
}

function describeEngine(): string {
  const setting = engineSetting();
  if (setting === 'wasm') return 'WebAssembly, as RIDGELINE_ENGINE says';
  try {
    return `native code, compiled by ${findCompiler().command}`;
  } catch (error) {
    if (setting === 'native') throw error;
    return `WebAssembly, which is slower, since ${messageOf(error)}`;
  }
}

async function checkCluster(api: Api): Promise<string> {
  (await api.open('/readyz')).resume();
  await api.get('/v1/designs');
  return `${api.url} is ready and lets us read`;
}

async function checkHome(): Promise<string> {
  await createHome();
  await rm(await mkdtemp(join(homeFolder(), 'doctor-')), { recursive: true });
  const { bavail, bsize } = await statfs(homeFolder());
  const free = (bavail * bsize) / GIB;
  const room = `${homeFolder()} has ${free.toFixed(1)} GiB free`;
  if (free < LEAST_FREE_GIB) throw new Error(`${room}. Make room, or set another RIDGELINE_HOME.`);
  const owner = await findOwner();
  return `${room}; its stack is ${owner ? `running as process ${owner.pid}` : 'not running'}`;
}
