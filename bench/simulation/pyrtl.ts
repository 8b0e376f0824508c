import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../explore/point/failure.ts';
import { flatten, optimize } from '../../rtl/index.ts';
import { runCommand } from '../../workers/runner/process-group.ts';
import { buildOnce, cacheFolder } from '../../workers/toolchain/cache.ts';
import type { Pin } from '../../workers/toolchain/pins.ts';
import { findPython } from '../../workers/toolchain/python.ts';
import { unpackWheel } from '../../workers/toolchain/wheels.ts';
import { NoFigure, runLimited, type Costs, type PeerJob } from './peer.ts';
import { besideThis } from './process.ts';

const pin: Pin = {
  name: 'pyrtl',
  version: '1.0.3',
  wheels: { 'py3-none-any': '4d6ee1da29e0d2e536869ec9c25271738bf772c0b7dc44d212f09706b733da23' },
};

async function install() {
  await runCommand('gcc', ['--version']);
  const { executable } = await findPython();
  const name = `${pin.name}-${pin.version}`;
  const packages = await buildOnce(cacheFolder(), name, (scratch) => unpackWheel(pin, scratch));
  return { executable, packages };
}

/** PyRTL has no hierarchy. It gets the design flat, with constants folded and dead logic gone. */
export async function pyrtl(job: PeerJob): Promise<Costs> {
  const { executable, packages } = await install().catch((error: unknown) => {
    throw new NoFigure(`PyRTL is not available: ${messageOf(error)}`);
  });
  const designFile = join(job.folder, 'design.json');
  const design = { module: optimize(flatten(optimize(job.top))), layout: job.layout };
  await writeFile(
    designFile,
    JSON.stringify(design, (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value)),
  );
  const files = [designFile, job.inputsFile, job.outputsFile];
  const command = [executable, besideThis('pyrtl_driver.py'), ...files];
  return JSON.parse(
    await runLimited(job, command, { ...process.env, PYTHONPATH: packages }),
  ) as Costs;
}
