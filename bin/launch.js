// Runs the scripts of src/build/build-program.js through V8's code cache, because compiling would be a third of a
// small query.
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
        try {
          fs.writeFileSync(descriptor, script.createCachedData());
          fs.fsyncSync(descriptor);
        } finally {
          fs.closeSync(descriptor);
        }
        fs.renameSync(draft, join(folder, name));
        return;
      } finally {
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

/** Runs a script of `dist/` and gives its exports. A cache holds just the functions that were run for its `purpose`. */
function runScript(script, purpose, require, words) {
  const filename = join(dist, `${script}.cjs`);
  const source = fs.readFileSync(filename, 'latin1');
  // V8 checks only the length of the source, so the name holds the build's fingerprint, from the first line.
  const build = source.slice(2, source.indexOf('\n'));
  const name = `${purpose.replace(/\W/g, '-')}-${build}-${process.version}-${process.arch}`;
  const cachedData = readCache(name);
  const compiled = new Script(source, { filename, cachedData });
  if (!cachedData || compiled.cachedDataRejected) {
    process.on('exit', (status) => isTypicalRun(words, status) && writeCache(name, compiled));
  }
  const bundle = { exports: {} };
  compiled.runInThisContext()(bundle, require, filename, dist);
  return bundle.exports;
}

/** @param {string} [program] a classic name such as `qs`, when the program was not started as `qdb` */
module.exports = function launch(program) {
  if (!fs.existsSync(join(dist, 'core.cjs'))) {
    console.error(`qdb is not built yet. Run "npm ci" in ${dirname(dist)}.`);
    process.exit(1);
  }
  // Windows' shells leave a ~ to the program.
  const atHome = (word) => word.replace(/^~(?=[\\/])/, () => process.env.USERPROFILE ?? '~');
  const words = process.argv.slice(2).map((word) => (process.platform === 'win32' ? atHome(word) : word));
  const core = runScript('core', /^\w+$/.exec(program ?? words[0] ?? '')?.[0] ?? 'qdb', load, words);
  let rest;
  const loaded = new Map();
  function load(name) {
    if (!name.startsWith('qdb:')) return require(name);
    const path = name.slice('qdb:'.length);
    if (loaded.has(path)) return loaded.get(path);
    const isParser = path === 'grammar/query-parser.ts';
    if (!core[path] && !isParser) rest ??= runScript('rest', path, load, words);
    const script = isParser ? runScript('parser', path, load, words) : core[path] ? core : rest;
    // The bundler exports by getters, which are slow in a loop. No module changes what it has exported.
    loaded.set(path, Object.defineProperty({ ...script[path]() }, '__esModule', { value: true }));
    return loaded.get(path);
  }
  load('qdb:src/cli/main.ts').main(program, words);
};
