// CommonJS, since bin/program.js needs it before any TypeScript can be loaded.
const { homedir } = require('node:os');
const path = require('node:path');

/** Where Ridgeline keeps what it can make again: tools, programs and compiled designs. */
function cacheFolder() {
  const { RIDGELINE_CACHE, XDG_CACHE_HOME } = process.env;
  if (RIDGELINE_CACHE) return path.resolve(RIDGELINE_CACHE);
  if (XDG_CACHE_HOME) return path.resolve(XDG_CACHE_HOME, 'ridgeline');
  return path.join(
    homedir(),
    process.platform === 'darwin' ? 'Library/Caches' : '.cache',
    'ridgeline',
  );
}

module.exports = { cacheFolder };
