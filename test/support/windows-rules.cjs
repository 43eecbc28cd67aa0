// Makes node:fs on Linux refuse what Windows refuses. It works below qdb's own FileSystem, and asks the kernel what is
// open, so no way of opening a file gets past it. Give it to a program with `node --require`, or call `impose`.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { resolve } = require('node:path');

function orElse(fallback, read) {
  try {
    return read();
  } catch {
    // The process or the descriptor has gone meanwhile.
    return fallback;
  }
}

/** A process, and all that it has started. */
function familyOf(pid) {
  const children = orElse([], () => fs.readdirSync(`/proc/${pid}/task`)).flatMap(
    (task) => orElse('', () => fs.readFileSync(`/proc/${pid}/task/${task}/children`, 'latin1')).match(/\d+/g) ?? [],
  );
  return [pid, ...children.flatMap(familyOf)];
}

/** The files at or below a path that these processes have open, removed ones too. */
function openFiles(path, pids) {
  const files = pids.flatMap((pid) =>
    orElse([], () => fs.readdirSync(`/proc/${pid}/fd`)).map((fd) =>
      orElse('', () => fs.readlinkSync(`/proc/${pid}/fd/${fd}`)),
    ),
  );
  return files.filter((file) => file === path || file.startsWith(`${path}/`));
}

/**
 * No file that one of the `processes` has open can be renamed, replaced or removed. Nor can one for which
 * `isScanned(path)` says that some other program has it. Gives the function that lifts the rules.
 */
function impose({ processes = () => [process.pid], isScanned = () => false } = {}) {
  const originals = [];
  const guard = (owner, name, syscall, code, pathCount) => {
    const original = owner[name];
    originals.push(() => Object.assign(owner, { [name]: original }));
    owner[name] = (...args) => {
      const paths = args.slice(0, pathCount).map((path) => resolve(String(path)));
      if (paths.some((path) => fs.existsSync(path) && (isScanned(path) || openFiles(path, processes()).length > 0))) {
        throw Object.assign(new Error(`${code}: ${syscall} ${paths.join(' -> ')}`), { code, syscall, path: paths[0] });
      }
      return original(...args);
    };
  };
  for (const [owner, ending] of [
    [fs, 'Sync'],
    [fs.promises, ''],
  ]) {
    guard(owner, `rename${ending}`, 'rename', 'EPERM', 2);
    guard(owner, `rm${ending}`, 'unlink', 'EBUSY', 1);
  }
  syncBuiltinESMExports();
  return () => {
    for (const restore of originals) restore();
    syncBuiltinESMExports();
  };
}

/** A virus scanner that has each file for the first tries at it. */
function scanner(tries) {
  const refusals = new Map();
  return (path) => {
    refusals.set(path, (refusals.get(path) ?? 0) + 1);
    return refusals.get(path) <= tries;
  };
}

const { WINDOWS_RULES_FAMILY } = process.env;
if (WINDOWS_RULES_FAMILY) impose({ processes: () => familyOf(WINDOWS_RULES_FAMILY), isScanned: scanner(2) });

/** The environment for a program that is to keep the rules, against this process and all that it starts. */
const underRules = { NODE_OPTIONS: `--require "${__filename}"`, WINDOWS_RULES_FAMILY: String(process.pid) };

module.exports = { familyOf, impose, openFiles, scanner, underRules };
