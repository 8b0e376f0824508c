import { z } from 'zod';
import type { UploadRow } from '../../db/schema.ts';
import { deleteUpload, findUpload, listUploads, saveUpload } from '../../db/results/uploads.ts';
import { builtInFiles, inspectUpload } from '../../designs/registry.ts';
import { InputError, parseInput, quote } from '../../common/input-error.ts';
import { matchKeyword } from '../../common/keywords.ts';
import { type UploadKind, uploadKinds, uploadNameSchema } from '../../explore/sweep/upload.ts';
import { paged, pageQuery } from '../http/paging.ts';
import { found, HttpError } from '../http/problem.ts';
import { defineRoute } from '../http/route.ts';
import { pageOf, type Upload, uploadSchema } from '../schemas/resources.ts';

const formats: Record<UploadKind, string> = {
  model: 'ONNX, or a zip archive of it and its external weights',
  dataset: 'CSV, NPZ, or a zip archive of two IDX or NPY files; any of them gzipped',
  program: 'Assembly text for the topopt processor',
  source: 'A Verilog or SystemVerilog file, a header, memory contents, or a zip archive of them',
  vector: "CSV with a column for each of a Verilog design's ports, and a row for each cycle",
};

function uploadResource({ name, digest, facts, notes, uploadedAt }: UploadRow): Upload {
  return { name, built_in: false, ...facts, notes, digest, uploaded_at: uploadedAt.toISOString() };
}

function routesFor(kind: UploadKind) {
  const path = `/v1/${kind}s/{name}`;
  const builtIn = [...builtInFiles[kind]].map(([name, { facts }]): Upload => ({
    name,
    built_in: true,
    ...facts,
    notes: [],
  }));
  const refuseBuiltIn = (name: string) => {
    // Sweeps may spell a built-in name in any letter case.
    const taken = matchKeyword(name, [...builtInFiles[kind].keys()]);
    if (taken) throw new HttpError(409, `The ${kind} ${taken} is built in.`);
  };

  const list = defineRoute({
    method: 'get',
    path: `/v1/${kind}s`,
    summary: `The built-in ${kind}s, then the uploaded ones`,
    query: pageQuery,
    reply: pageOf(uploadSchema),
    async handle({ db, query: { limit, cursor = 0 } }) {
      // Cursors count the built-in ones, and go on with the uploads' ordinals.
      const rows = await listUploads(db, kind, { from: cursor - builtIn.length, limit: limit + 1 });
      const entries = [
        ...builtIn.map((upload, place) => ({ upload, place })).slice(cursor),
        ...rows.map((row) => ({
          upload: uploadResource(row),
          place: builtIn.length + row.ordinal,
        })),
      ];
      const { items, next } = paged(entries, limit, ({ place }) => place);
      return { items: items.map(({ upload }) => upload), next };
    },
  });

  const show = defineRoute({
    method: 'get',
    path,
    summary: `How a ${kind} was read`,
    params: { name: uploadNameSchema },
    reply: uploadSchema,
    handle: async ({ db, params: { name } }) =>
      builtIn.find((upload) => upload.name === name) ??
      uploadResource(found(await findUpload(db, kind, name), `${kind} ${quote(name)}`)),
  });

  const save = defineRoute({
    method: 'put',
    path,
    summary: `Upload a ${kind}, or replace it for later sweeps`,
    params: { name: z.string() },
    file: formats[kind],
    reply: uploadSchema,
    async handle({ db, params, request }) {
      const name = parseInput(uploadNameSchema, params.name, 'name');
      refuseBuiltIn(name);
      const upload = request.body as Buffer | undefined;
      if (!upload?.length || request.is('multipart')) {
        throw InputError.at('', `the body must be the ${kind}'s file itself, as curl -T sends it`);
      }
      const inspection = await inspectUpload(kind, upload);
      return uploadResource(await saveUpload(db, { kind, name, ...inspection }));
    },
  });

  const remove = defineRoute({
    method: 'delete',
    path,
    summary: `Forget an uploaded ${kind}. Points that ran on it keep it`,
    params: { name: uploadNameSchema },
    status: 204,
    async handle({ db, params: { name } }) {
      refuseBuiltIn(name);
      found(await deleteUpload(db, kind, name), `${kind} ${quote(name)}`);
      return undefined;
    },
  });

  return [list, show, save, remove];
}

export const uploadRoutes = uploadKinds.flatMap(routesFor);
