// Runs dist/cli.cjs through V8's code cache, because compiling it would be a third of a small query.
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '..', 'dist');

/** Beside the bundle; for an install that cannot be written to, in the user's own cache. */
function* cacheFolders() {
  yield join(dist, 'code-cache');
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const userCache = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
  if (userCache) yield join(userCache, 'qdb', 'code-cache');
}

function readCache(name) {
  for (const folder of cacheFolders()) {
    try {
      return fs.readFileSync(join(folder, name));
    } catch {
      // Not made yet.
    }
  }
}

/** V8 trusts what it is given, so the file appears whole or not at all. */
function writeCache(name, script) {
  for (const folder of cacheFolders()) {
    const draft = join(folder, `${name}.${process.pid}`);
    try {
      fs.mkdirSync(folder, { recursive: true });
      const descriptor = fs.openSync(draft, 'w');
      try {
        fs.writeFileSync(descriptor, script.createCachedData());
        fs.fsyncSync(descriptor);
        fs.renameSync(draft, join(folder, name));
        return;
      } finally {
        fs.closeSync(descriptor);
        fs.rmSync(draft, { force: true });
      }
    } catch {
      // The program works without it, only slower.
    }
  }
}

/** Help and failures compile too little to be worth keeping, and in a long run V8 drops the code of start-up. */
function isTypicalRun(words, status) {
  return status === 0 && process.uptime() < 5 && !words.some((word) => /^(-h|--help|--version)$/.test(word));
}

/** @param {string} [program] a classic name such as `qs`, when the program was not started as `qdb` */
module.exports = function launch(program) {
  const filename = join(dist, 'cli.cjs');
  if (!fs.existsSync(filename)) {
    console.error(`qdb is not built yet. Run "npm ci" in ${dirname(dist)}.`);
    process.exit(1);
  }
  const source = fs.readFileSync(filename, 'latin1');
  const words = process.argv.slice(2);
  // V8 checks only the length of the source, so the name holds the build's fingerprint, from the first line.
  // Each command has a cache of its own, which holds just the functions that the command ran.
  const build = source.slice(2, source.indexOf('\n'));
  const command = /^\w+$/.exec(program ?? words[0] ?? '')?.[0] ?? 'qdb';
  const name = `${command}-${build}-${process.version}-${process.arch}`;
  const cachedData = readCache(name);
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    process.on('exit', (status) => isTypicalRun(words, status) && writeCache(name, script));
  }
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, require, filename, dist);
  bundle.exports.main(program, words);
};
