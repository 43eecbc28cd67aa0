import { spawnSync } from 'node:child_process';
import { addTo } from '../../base/group-by.js';
import { NAMES } from '../../reading/names.js';

/** How long a merge may wait for git to go through the history. */
const MOST_MILLISECONDS = 20_000;

function git(folder: string, ...words: string[]) {
  return spawnSync('git', words, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 28, timeout: MOST_MILLISECONDS });
}

/** The commits that `git merge` is merging, which it names in the environment of all that it starts. */
function mergedCommits(): string[] {
  return Object.keys(process.env).flatMap((name) => /^GITHEAD_([0-9a-f]+)$/.exec(name)?.[1] ?? []);
}

/**
 * Why git has called the driver. In a `pull` the user's own work is ours. It is theirs in a `replay`: a rebase, or the
 * return of what `--autostash` has put aside.
 */
export function gitOperation(): 'pull' | 'replay' | 'other' {
  const action = process.env.GIT_REFLOG_ACTION ?? '';
  const commits = mergedCommits();
  if (commits.length === 0) return /^(pull|rebase)\b/.test(action) ? 'replay' : 'other';
  // The stash returns in the same environment, but after the merge has been made.
  if (commits.every((commit) => git('.', 'merge-base', '--is-ancestor', commit, 'HEAD').status === 0)) return 'replay';
  return /^pull\b/.test(action) ? 'pull' : 'other';
}

/** The texts that the commits being merged have in `Changes/`, by number. */
export function incomingChanges(folder: string): Map<number, string[]> {
  const changes = new Map<number, string[]>();
  for (const commit of mergedCommits()) {
    const listing = git(folder, 'ls-tree', commit, `${NAMES.changes}/`).stdout ?? '';
    for (const [, blob, name] of listing.matchAll(/ blob (\w+)\t.*\/(\d+)$/gm)) {
      const number = Number(name);
      addTo(changes, number, git(folder, 'cat-file', '-p', blob!).stdout);
    }
  }
  return changes;
}

/** A `%0` line that a commit adds, and the first line after it that is no comment. */
const ADDED_RECORD = /^\+%0 V (\d+)\r?\n(?:\+#.*\r?\n)*\+(.*)/gm;

/**
 * Gives a test of whether the commits of any branch have added two different records under a number. It reads the
 * history when it is first asked, and says yes to all if that takes too long.
 */
export function numbersUsedTwice(folder: string): (number: number) => boolean {
  let twice: Set<number> | 'unknown' | undefined;
  const read = () => {
    const tips = ['--all', '--ignore-missing', 'FETCH_HEAD', ...mergedCommits()];
    const plainly = ['--format=', '-U0', '--no-color', '--no-ext-diff', '--no-textconv', '--no-show-signature'];
    const { error, stdout } = git(folder, 'log', ...tips, '--full-history', '-p', ...plainly, '--', NAMES.stable);
    if (/ETIMEDOUT|ENOBUFS/.test(error?.message ?? '')) return 'unknown';
    const firstLines = new Map<string, string>();
    const numbers = new Set<number>();
    for (const [, number, line] of (stdout ?? '').matchAll(ADDED_RECORD)) {
      if ((firstLines.get(number!) ?? line) !== line) numbers.add(Number(number));
      firstLines.set(number!, line!);
    }
    return numbers;
  };
  return (number) => {
    twice ??= read();
    return twice === 'unknown' || twice.has(number);
  };
}
