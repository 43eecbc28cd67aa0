import { DRY_RUN, printBatchReport } from '../editing/revisions.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { namesOption } from '../framework/option-values.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    query: { describe: "the records to change; '*' is all", many: true, dashes: true },
  },
  options: {
    in: namesOption('the attributes whose values may change'),
    find: { value: 'TEXT', describe: 'what to replace, wherever it stands in a value' },
    with: { value: 'TEXT', describe: "what to put in its place; '' takes it out" },
    regex: { describe: '--find is a regular expression, and $1 in --with is its first group' },
    ignoreCase: { describe: 'find capitals and small letters alike' },
    dryRun: DRY_RUN,
  },
  examples: [
    ["qdb replace library '*' --in Notes --find colour --with color --dry-run", 'see what one spelling would change'],
    [
      "qdb replace library '*' --in Author.Name --regex --find '^(.+) (\\S+)$' --with '$2, $1'",
      'put the last word first',
    ],
  ],
  run({ relation: name, query: words, in: names, find, with: replacement, regex, ignoreCase, dryRun }) {
    const query = words.join(' ');
    // An unset shell variable must not change a whole relation.
    if (query.trim() === '') throw new CommandLineError("Say which records to change; '*' is all.");
    if (names.length === 0) throw new CommandLineError('Name the attribute, as in --in Title.');
    if (!find) throw new CommandLineError('Give the text to replace, as in --find colour.');
    if (replacement === undefined)
      throw new CommandLineError("Give the new text with --with; '' takes the old one out.");
    return withRelation(name, async (relation) => {
      const options = { in: names.flat(), find, with: replacement, regex, ignoreCase, dryRun };
      printBatchReport(await relation.replace(query, options), dryRun);
    });
  },
});
