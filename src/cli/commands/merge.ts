import { fstatSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { neutralised } from '../../base/control-characters.js';
import { QdbError, systemCode } from '../../base/errors.js';
import { gitOperation } from '../../relation/git/ask-git.js';
import { mergeFiles } from '../../relation/git/merge.js';
import { leaveMergeNotice } from '../../relation/git/merge-notice.js';
import { packageFile } from '../../system/assets.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';

/** Git sends the driver's messages to the null device while it brings back an `--autostash`. */
function isUnheard(): boolean {
  const stream = fstatSync(2);
  return stream.isCharacterDevice() && !isTerminal('stderr');
}

function tellPastGit(file: string, messages: readonly string[]): void {
  leaveMergeNotice(dirname(file), messages);
  try {
    writeFileSync('/dev/tty', `${neutralised(messages.join('\n'))}\n`, { flag: 'r+' });
  } catch (error) {
    // There is no terminal, and the notice has to do.
    if (!systemCode(error)) throw error;
  }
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
    const operation = gitOperation();
    // The record that others may already have keeps its number.
    const { conflicts, renumbered } = await mergeFiles(base, ours, theirs, {
      path,
      keep: operation === 'pull' ? 'theirs' : 'ours',
    });
    const file = path ?? ours;
    // Git calls the user's own work "theirs" when it replays that.
    const names = operation === 'replay' ? { ours: 'the other', theirs: 'yours' } : { ours: 'ours', theirs: 'theirs' };
    const moves = renumbered.map(({ side, from, to }) => {
      const fate = to === undefined ? 'gets a fresh number' : `is now record ${to}`;
      return `${file}: both sides added a record ${from}; ${names[side]} ${fate}`;
    });
    for (const move of moves) tell(move);
    if (path !== undefined && moves.length > 0 && isUnheard()) tellPastGit(path, moves);
    for (const { message } of conflicts) tell(`${file}: ${message}`);
    if (conflicts.length > 0) {
      throw new QdbError('conflict', 'Keep the right lines, and remove the conflict markers; "qdb check" finds them.');
    }
  },
});
