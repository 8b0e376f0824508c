// Brings node_modules in line with package-lock.json. It runs before anything is installed, so it
// uses Node alone; and it is CommonJS because Node 20.3 loads no ES module without an extension.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.dirname(__dirname);
const modules = path.join(root, 'node_modules');
/** Names the process that is installing, so that two commands started together install once. */
const claim = path.join(root, '.installing');

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean, devOptional?: boolean, dev?: boolean }> | undefined}
 */
function packagesIn(file) {
  try {
    /** @type {unknown} */
    const lock = JSON.parse(fs.readFileSync(file, 'utf8'));
    return /** @type {{ packages: ReturnType<typeof packagesIn> }} */ (lock).packages;
  } catch {
    return undefined;
  }
}

/** @param {boolean} forDevelopment */
function isUpToDate(forDevelopment) {
  const wanted = packagesIn(path.join(root, 'package-lock.json'));
  // An installed package has no lock file, and a linked folder is somebody else's to keep.
  if (!wanted || fs.lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) return true;
  // npm writes this list last, so an interrupted installation has none.
  const installed = packagesIn(path.join(modules, '.package-lock.json')) ?? {};
  return Object.entries(wanted).every(([name, { version, optional, devOptional, dev }]) => {
    if (installed[name]) return installed[name].version === version;
    return (
      name === '' || optional === true || devOptional === true || (dev === true && !forDevelopment)
    );
  });
}

/** Takes the claim, unless a living process has it. */
function tryClaim() {
  try {
    fs.symlinkSync(String(process.pid), claim);
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
  }
  try {
    const holder = Number(fs.readlinkSync(claim));
    if (holder === process.pid) return true;
    process.kill(holder, 0);
  } catch {
    fs.rmSync(claim, { force: true });
  }
  return false;
}

/** @param {{ forDevelopment: boolean }} options Whether test and lint tools must be there too. */
function ensureDependencies({ forDevelopment }) {
  if (isUpToDate(forDevelopment)) return;
  process.stderr.write('Installing npm packages\n');
  while (!tryClaim()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
  const options = ['--include=dev', '--include=optional', '--no-audit', '--no-fund'];
  // npm talks on stderr, because stdout may be promised to --json.
  const npm = isUpToDate(forDevelopment)
    ? undefined
    : spawnSync('npm', ['ci', ...options], { cwd: root, stdio: ['ignore', 2, 2] });
  fs.rmSync(claim, { force: true });
  if (npm && npm.status !== 0) {
    process.stderr.write(`npm ci failed in ${root}. ${npm.error?.message ?? ''}\n`);
    process.exit(1);
  }
}

if (require.main === module) ensureDependencies({ forDevelopment: true });
module.exports = { ensureDependencies };
