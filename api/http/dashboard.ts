import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import express, { type Router } from 'express';
import { sha256 } from '../../common/digest.ts';
import { HttpError } from './problem.ts';

const webFolder = fileURLToPath(new URL('../../web/', import.meta.url));

/** A page may load only its own files, and call only its own API. */
const OWN_FILES = [
  "default-src 'none'",
  "script-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

/** The dashboard also turns no text into markup. */
const POLICY = [
  ...OWN_FILES,
  "style-src 'self'",
  "require-trusted-types-for 'script'",
  'trusted-types default',
].join('; ');

/** The OpenAPI viewer renders Markdown, and styles its elements in place. */
const VIEWER_POLICY = [...OWN_FILES, "style-src 'unsafe-inline'"].join('; ');

interface Asset {
  content: Buffer;
  gzipped: Buffer;
  tag: string;
}

/** Bundles web/ in memory, so that there is no build step and no file to go stale. */
async function bundle(): Promise<Map<string, Asset>> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: webFolder,
    entryPoints: {
      index: 'index.html',
      icon: 'icon.svg',
      app: 'main.tsx',
      style: 'style.css',
      docs: 'reference/docs.html',
      reference: 'reference/main.ts',
    },
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'assets',
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    // In an installed package esbuild reads no tsconfig.json.
    jsx: 'automatic',
    jsxImportSource: 'preact',
    logLevel: 'silent',
  });
  const assets = outputFiles.map(async ({ path, contents }): Promise<[string, Asset]> => {
    const content = Buffer.from(contents);
    const gzipped = await promisify(gzip)(content);
    return [basename(path), { content, gzipped, tag: `W/"${sha256(content)}"` }];
  });
  return new Map(await Promise.all(assets));
}

/** The files of the dashboard and of the OpenAPI viewer. They hold no data, so they need no token. */
export function dashboardRouter(): Router {
  // Bundled at the first visit, which keeps it out of the API's start.
  let assets: Promise<Map<string, Asset>> | undefined;
  const router = express.Router({ strict: true });
  // The pages' links are relative, as this one is, for a proxy may serve them below a path.
  router.get('/docs/', (_request, response) => response.redirect('../docs'));
  router.get(['/', '/docs', '/assets/:name'], async (request, response) => {
    assets ??= bundle().catch((error: unknown) => {
      assets = undefined;
      throw error;
    });
    const name = String(request.params.name ?? (request.path === '/' ? 'index.html' : 'docs.html'));
    const asset = (await assets).get(name);
    if (!asset) throw new HttpError(404, 'The dashboard has no such file.');

    const takesGzip = request.acceptsEncodings('gzip', 'identity') === 'gzip';
    response.type(extname(name)).vary('Accept-Encoding');
    response.set({
      'Content-Security-Policy': name === 'docs.html' ? VIEWER_POLICY : POLICY,
      'Cache-Control': 'no-cache',
      ETag: asset.tag,
      ...(takesGzip && { 'Content-Encoding': 'gzip' }),
    });
    response.send(takesGzip ? asset.gzipped : asset.content);
  });
  return router;
}
