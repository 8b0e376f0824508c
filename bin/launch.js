const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 3)) {
  process.stderr.write(`Ridgeline needs Node 20.3 or later, and this is ${process.version}.\n`);
  process.exit(2);
}
if (process.platform === 'win32') {
  process.stderr.write('Ridgeline runs on Linux and macOS. On Windows, use WSL.\n');
  process.exit(2);
}

const { spawn } = require('node:child_process');
const { constants } = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

require('./dependencies.js').ensureDependencies({ forDevelopment: false });

const root = path.dirname(__dirname);
const main = path.join(root, 'cli', 'main.ts');
const tsconfig = path.join(root, 'tsconfig.json');

/** Loads TypeScript by our own settings, whatever tsconfig.json the working folder holds. */
async function runInThisProcess() {
  (await import('tsx/esm/api')).register({ tsconfig });
  await import(pathToFileURL(main).href);
}

/** Before Node 20.6, a loader can only be named as a process starts. */
function runInChildProcess() {
  const loader = pathToFileURL(require.resolve('tsx/esm')).href;
  const child = spawn(
    process.execPath,
    ['--no-warnings', '--loader', loader, main, ...process.argv.slice(2)],
    { stdio: 'inherit', env: { ...process.env, TSX_TSCONFIG_PATH: tsconfig } },
  );
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

if ('register' in require('node:module')) void runInThisProcess();
else runInChildProcess();
