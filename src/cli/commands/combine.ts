import { counted, quoted } from '../../base/text.js';
import { DRY_RUN, printRevisions } from '../editing/revisions.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { tell } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

function recordNumber(word: string): number {
  if (/^#?\d{1,15}$/.test(word)) return Number(word.replace('#', ''));
  throw new CommandLineError(`Name each record by its number, such as 17, not by ${quoted(word)}.`);
}

export default defineCommand({
  arguments: {
    relation: RELATION,
    numbers: { describe: 'the record that stays, and then those that go into it', many: true },
  },
  options: { dryRun: DRY_RUN },
  examples: [['qdb combine library 1 2 --dry-run', 'see what record 1 would become with all of record 2']],
  run({ relation: name, numbers, dryRun }) {
    const ids = numbers.map(recordNumber);
    return withRelation(name, async (relation) => {
      const { setAside, relinked, revisions } = await relation.combine(ids, { dryRun });
      printRevisions(revisions);
      for (const { id, attribute, text } of setAside) {
        tell(`${attribute} ${quoted(text)} of record ${id} ${dryRun ? 'would be' : 'is'} kept as a comment.`);
      }
      for (const { relation, ids } of relinked) {
        tell(`${dryRun ? 'Would move' : 'Moved'} the links in ${counted(ids.length, 'record')} of ${relation}.`);
      }
      tell(`${dryRun ? 'Would combine' : 'Combined'} ${counted(ids.length, 'record')} into record ${ids[0]}.`);
    });
  },
});
