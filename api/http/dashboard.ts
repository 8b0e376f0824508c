import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import express, { type Router } from 'express';
import { sha256 } from '../../common/digest.ts';
import { HttpError } from './problem.ts';

const webFolder = fileURLToPath(new URL('../../web/', import.meta.url));

/** The page may load only its own files, call only its own API, and turn no text into markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  'trusted-types default',
].join('; ');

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
    entryPoints: { index: 'index.html', icon: 'icon.svg', app: 'main.tsx', style: 'style.css' },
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

/** The dashboard's files. They hold no data, so they need no token. */
export function dashboardRouter(): Router {
  // Bundled at the first visit, which keeps it out of the API's start.
  let assets: Promise<Map<string, Asset>> | undefined;
  const router = express.Router();
  router.get('/docs', (_request, response) => response.redirect('/#/api'));
  router.get(['/', '/assets/:name'], async (request, response) => {
    assets ??= bundle().catch((error: unknown) => {
      assets = undefined;
      throw error;
    });
    const name = String(request.params.name ?? 'index.html');
    const asset = (await assets).get(name);
    if (!asset) throw new HttpError(404, 'The dashboard has no such file.');

    const takesGzip = request.acceptsEncodings('gzip', 'identity') === 'gzip';
    response.type(extname(name)).vary('Accept-Encoding');
    response.set({
      'Content-Security-Policy': POLICY,
      'Cache-Control': 'no-cache',
      ETag: asset.tag,
      ...(takesGzip && { 'Content-Encoding': 'gzip' }),
    });
    response.send(takesGzip ? asset.gzipped : asset.content);
  });
  return router;
}
