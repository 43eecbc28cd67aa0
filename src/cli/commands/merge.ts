import { QdbError } from '../../base/errors.js';
import { mergeFiles } from '../../relation/git/merge.js';
import { packageFile } from '../../system/assets.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { tell } from '../terminal/output.js';

/** Whether git is merging what it has just pulled. In a rebase there is no `GITHEAD_`, and the shared side is ours. */
function isPulling({ env } = process): boolean {
  return /^pull\b/.test(env.GIT_REFLOG_ACTION ?? '') && Object.keys(env).some((name) => name.startsWith('GITHEAD_'));
}

async function setUp(relation: string): Promise<void> {
  const { setUpGit } = await import('../../relation/git/set-up.js');
  const changed = setUpGit(relation, [process.execPath, packageFile('bin/qdb')]);
  tell(`In this clone, git now merges ${relation} record by record.`);
  if (changed) tell(`Commit ${changed}, and run this command once in every other clone.`);
}

export default defineCommand({
  arguments: {
    base: { describe: 'the version that both sides started from', optional: true },
    ours: { describe: 'our version, which the result replaces', optional: true },
    theirs: { describe: 'their version', optional: true },
    path: { describe: 'where the result belongs, so that its Schema can be found', optional: true },
  },
  options: { setup: { value: 'REL', describe: 'make git merge this relation so; once in every clone' } },
  examples: [
    ['qdb merge --setup paintings', 'let git merge the records from now on'],
    ['qdb merge Stable.old paintings/Stable Stable.theirs', 'merge two copies without git'],
  ],
  async run({ base, ours, theirs, path, setup }) {
    if (setup !== undefined && base === undefined) return setUp(setup);
    if (setup !== undefined || base === undefined || ours === undefined || theirs === undefined) {
      throw new CommandLineError('Give either the three files BASE OURS THEIRS, or --setup REL.');
    }
    // The record that others may already have keeps its number.
    const { conflicts, renumbered } = await mergeFiles(base, ours, theirs, {
      path,
      keep: isPulling() ? 'theirs' : 'ours',
    });
    const file = path ?? ours;
    for (const { side, from, to } of renumbered) {
      const fate = to === undefined ? 'gets a fresh number' : `is now record ${to}`;
      tell(`${file}: both sides added a record ${from}; ${side} ${fate}`);
    }
    for (const { message } of conflicts) tell(`${file}: ${message}`);
    if (conflicts.length > 0) {
      throw new QdbError('conflict', 'Keep the right lines, and remove the conflict markers; "qdb check" finds them.');
    }
  },
});
