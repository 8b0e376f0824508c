// Runs a TypeScript program of this package. Loading its thousand modules one by one takes seconds,
// so they are compiled into one file, which is kept until the content of any of them changes.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const v8 = require('node:v8');
const vm = require('node:vm');
const { cacheFolder } = require('../common/cache-folder.cjs');

const root = path.dirname(__dirname);
/** These packages find files of their own on disk, so they are loaded from there. */
const UNBUNDLED = ['@temporalio/*', 'esbuild', 'pino'];
const KEPT_PROGRAMS = 16;

/**
 * @typedef {object} Program
 * @property {string} code A script that needs only `require`.
 * @property {Record<string, string>} sources The digests of the files that it was made of.
 * @property {Buffer} [parsed] V8's code cache, which V8 ignores if another version wrote it.
 */

/** @param {string | Buffer} content */
function sha256(content) {
  return createHash('sha256').update(content).digest('hex');
}

/**
 * @param {string} entry
 * @returns {Promise<Program>}
 */
async function compile(entry) {
  const esbuild = require('esbuild');
  /** @type {Program['sources']} */
  const sources = {};
  /** @param {string} file */
  const read = (file) => {
    const content = fs.readFileSync(file);
    sources[file] = sha256(content);
    return String(content);
  };
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: [entry],
    external: UNBUNDLED,
    bundle: true,
    platform: 'node',
    format: 'iife',
    target: 'node20',
    keepNames: true,
    supported: { 'dynamic-import': false },
    // An installed package lies under node_modules, where esbuild would ignore its tsconfig.json.
    tsconfigRaw: read(path.join(root, 'tsconfig.json')),
    // Each module goes on finding its neighbours on disk.
    define: { 'import.meta.url': 'urlOfModule' },
    plugins: [
      {
        name: 'sources',
        setup: (bundler) =>
          bundler.onLoad({ filter: /\.tsx?$/ }, ({ path: file }) => ({
            contents: `const urlOfModule = ${JSON.stringify(pathToFileURL(file))};${read(file)}`,
            loader: 'default',
          })),
      },
    ],
    logLevel: 'silent',
    metafile: true,
    write: false,
  });
  // A package's manifest holds its version, and so stands for all of its files.
  const inputs = Object.keys(metafile.inputs).map((input) =>
    path
      .resolve(root, input)
      .replace(/(.*\/node_modules\/(?:@[^/]+\/)?[^/]+\/).*/, '$1package.json'),
  );
  for (const file of new Set([__filename, ...inputs])) {
    if (!(file in sources) && fs.existsSync(file)) read(file);
  }
  return { code: outputFiles[0]?.text ?? '', sources };
}

/** @param {string} file */
function findCurrent(file) {
  try {
    /** @type {unknown} */
    const kept = v8.deserialize(fs.readFileSync(file));
    const program = /** @type {Program} */ (kept);
    const isCurrent = Object.entries(program.sources).every(
      ([source, digest]) => sha256(fs.readFileSync(source)) === digest,
    );
    return isCurrent ? program : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} file
 * @param {Program} program
 */
function keep(file, program) {
  const folder = path.dirname(file);
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(`${file}.${process.pid}`, v8.serialize(program));
    fs.renameSync(`${file}.${process.pid}`, file);
    const all = fs.readdirSync(folder).map((name) => path.join(folder, name));
    all.sort((a, b) => fs.statSync(b).mtimeMs - fs.statSync(a).mtimeMs);
    for (const old of all.slice(KEPT_PROGRAMS)) fs.rmSync(old);
  } catch {
    // With a read-only cache folder each start compiles anew.
  }
}

/** @param {string} entry Its path inside the package. */
async function runProgram(entry) {
  const filename = path.join(root, entry);
  const file = path.join(
    cacheFolder(),
    'programs',
    sha256(`${process.version} ${filename}`).slice(0, 32),
  );
  const { code, sources, parsed } = findCurrent(file) ?? (await compile(filename));
  const script = new vm.Script(`(function (require) {${code}\n})`, {
    filename: `${filename} (compiled)`,
    cachedData: parsed,
  });
  if (!parsed) keep(file, { code, sources, parsed: script.createCachedData() });
  /** @type {unknown} */
  const main = script.runInThisContext();
  /** @type {(load: NodeJS.Require) => void} */ (main)(createRequire(filename));
}

// As a command, it gives the program the arguments that follow the entry.
if (require.main === module) void runProgram(process.argv.splice(2, 1).join());
module.exports = { runProgram };
