import type { WorkloadFiles } from '../designs/family.ts';
import { pack } from '../designs/network/archive.ts';
import { spaceOf } from '../designs/registry.ts';
import { generator } from '../designs/verilog/generator.ts';
import type { VerilogHardware, VerilogWorkload } from '../designs/verilog/schema.ts';
import { inspectSources, inspectVectors } from '../designs/verilog/upload.ts';
import { parseSweep } from '../explore/sweep/sweep.ts';
import type { NamedFile } from '../explore/sweep/upload.ts';
import { readSources } from '../flow/synthesis/frontend.ts';
import { generatorParameters } from '../workers/jobs/run.ts';
import { elaborate } from '../workers/steps/elaborate.ts';
import { flowContextOf } from '../workers/steps/flow-context.ts';
import { simulate } from '../workers/steps/simulate.ts';
import type { Step, Upstream } from '../workers/steps/step.ts';
import { switching } from '../workers/steps/switching.ts';
import { synthesize } from '../workers/steps/synthesize.ts';
import { toolVersion } from '../workers/toolchain/index.ts';
import type { Workbench } from './physical.ts';

export type Files = Record<string, string>;
export interface Given {
  vectors?: string;
  workload?: object;
  [key: string]: unknown;
}

/** Ways to run sources, whose module `top` is the design, as a sweep of the family `verilog` would. */
export function verilogRuns(bench: Workbench) {
  async function admit(sources: string | Files, { vectors, workload, ...sweep }: Given = {}) {
    const files = Object.entries(typeof sources === 'string' ? { 'top.sv': sources } : sources);
    const archive = pack(
      Object.fromEntries(files.map(([name, text]) => [name, Buffer.from(text)])),
    );
    const file = { design: 'verilog', sources: 'mine', top: 'top', ...sweep };
    return spaceOf(
      parseSweep({ ...file, workload: { ...workload, ...(vectors && { vectors: 'rows' }) } }),
      async (kind, name): Promise<NamedFile> => {
        const { content, facts } =
          kind === 'source' ? inspectSources(archive) : inspectVectors(Buffer.from(vectors!));
        return { name, facts, digest: await bench.artifacts.put(content) };
      },
    );
  }

  /** What Yosys makes of the sources, with no process for each job. */
  async function imported(...given: Parameters<typeof admit>) {
    const point = (await admit(...given)).configurations[0]!;
    const hardware = generatorParameters(point) as VerilogHardware;
    const workload = point.workload as VerilogWorkload;
    const { sources, vectors } = workload.digests!;
    const plan = generator.readingPlan!(hardware, {
      source0: await bench.artifacts.get(sources[0]!),
    });
    const { outputs } = await readSources(
      plan,
      await toolVersion('yosys'),
      flowContextOf(await bench.context('elaborate')),
    );
    const files: WorkloadFiles = {
      ...Object.fromEntries(
        Object.entries(outputs).map(([name, text]) => [name, Buffer.from(text)]),
      ),
      ...(vectors && { vectors: await bench.artifacts.get(vectors) }),
    };
    return { hardware, workload, files };
  }

  /** What `elaborate` and `simulate` do. */
  async function measure(...given: Parameters<typeof admit>) {
    const { hardware, workload, files } = await imported(...given);
    return generator.simulate(generator.elaborate(hardware, files), hardware, workload, files);
  }

  async function synthesised(...given: Parameters<typeof admit>) {
    const { flow, ...point } = (await admit(...given)).configurations[0]!;
    const upstream: Upstream = {};
    for (const step of [elaborate, simulate, synthesize, switching] as Step[]) {
      upstream[step.name] = await bench.run(step, upstream, flow, point);
    }
    return { ...upstream, netlist: bench.text(upstream.synthesize!, 'netlist.v') };
  }

  return { admit, imported, measure, synthesised };
}
