import { z } from 'zod';
import { InputError, parseInput, quote } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import type { MetricName } from '../../explore/point/metrics.ts';
import type { SweepFile } from '../../explore/sweep/sweep.ts';
import { artifactUrl, type NamedFile, type UploadFinder } from '../../explore/sweep/upload.ts';
import type { Family } from '../family.ts';
import { unknownTop } from './outline.ts';
import {
  hardwareSchema,
  parametersSchemaOf,
  parameterValue,
  type VerilogParameters,
  type VerilogWorkload,
  workloadSchema,
} from './schema.ts';
import type { SourceFacts, VectorFacts } from './upload.ts';

type VerilogFamily = Family<VerilogParameters, VerilogWorkload>;

export const verilog: VerilogFamily = {
  name: 'verilog',
  summary: "Your own Verilog or SystemVerilog, swept over its top module's parameters",
  parameters: z.object({}).catchall(parameterValue),
  hasOwnParameters: true,
  workload: workloadSchema,
  metrics: ['error', 'mismatches', 'cycles'],
  objectives: ['area_um2', 'delay_ns'],
  generator: new URL('generator.ts', import.meta.url),
  hardware: Object.keys(hardwareSchema.shape),
  sources: ({ digests }) =>
    Object.fromEntries(
      digests!.sources.map((digest, index) => [`source${index}`, artifactUrl(digest)]),
    ),
  files: ({ digests }): Record<string, URL> =>
    digests?.vectors ? { vectors: artifactUrl(digests.vectors) } : {},
  uploads: { settings: { vectors: 'vector' }, bind: (workload) => workload },
  tailor,
};

/** A sweep's parameters are those of its top module, and its metrics depend on its vectors. */
async function tailor(written: SweepFile, findUpload: UploadFinder) {
  const { sources, top, defines, clock, ...sweep } = written;
  const beside = Object.entries({ sources, top, defines, clock }).filter(([, value]) => value);
  const workload: Record<string, unknown> = { ...sweep.workload, ...Object.fromEntries(beside) };
  const hardware = parseInput(hardwareSchema, workload);

  const uploads: NamedFile[] = [];
  for (const [index, name] of hardware.sources.entries()) {
    const upload = await findUpload('source', name);
    if (!upload) {
      throw InputError.at(
        `sources[${index}]`,
        'must be a source uploaded to /v1/sources, or on the command line the path of a file or ' +
          `folder, relative to the sweep file (got ${quote(name)})`,
      );
    }
    uploads.push(upload);
  }
  const modules = uploads.flatMap(({ facts }) => (facts as SourceFacts).modules);
  const outlines = modules.filter(({ name }) => name === hardware.top);
  if (outlines.length === 0) throw unknownTop(hardware.top, modules);

  // What macros may declare is known only to the worker, which checks again.
  const isPartial = outlines.some((outline) => outline.isPartial);
  const parameters = isPartial
    ? Object.keys(sweep.parameters ?? {}).map((name) => ({ name, isString: true }))
    : outlines.flatMap((outline) => outline.parameters);

  const outputs = outlines.flatMap((outline) => outline.outputs);
  const columns = await columnsOf(workload.vectors, findUpload);
  const expects = columns.some((name) => outputs.includes(name));
  const hasVectors = workload.vectors !== undefined;
  const metrics = expects || isPartial ? verilog.metrics : (['cycles'] as const);
  const objectives: MetricName[] = [...verilog.objectives];
  if (expects) objectives.unshift('error');
  if (hasVectors) objectives.push('energy_uj');

  const family: VerilogFamily = {
    ...verilog,
    parameters: parametersSchemaOf(parameters),
    metrics: hasVectors ? metrics : [],
    objectives,
    uploads: {
      ...verilog.uploads!,
      bind(given, { vectors }) {
        const digests = { sources: uploads.map(({ digest }) => digest!), vectors: vectors?.digest };
        if (given.digests && canonicalJson(given.digests) !== canonicalJson(digests)) {
          throw InputError.at('workload.digests', 'are not those of the uploads now');
        }
        return { ...given, digests };
      },
    },
  };
  const moved = { sources: undefined, top: undefined, defines: undefined, clock: undefined };
  return { family, sweep: { ...sweep, ...moved, name: sweep.name ?? hardware.top, workload } };
}

async function columnsOf(vectors: unknown, findUpload: UploadFinder): Promise<string[]> {
  const names = [vectors].flat().filter((name) => typeof name === 'string');
  const uploads = await Promise.all(names.map((name) => findUpload('vector', name)));
  return uploads.flatMap((upload) => (upload ? (upload.facts as VectorFacts).columns : []));
}
