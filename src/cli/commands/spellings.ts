import { counted } from '../../base/text.js';
import type { SpellingGroup } from '../../index.js';
import { reviewSpellings } from '../editing/review-spellings.js';
import { DRY_RUN, printRevisions } from '../editing/revisions.js';
import { groupLines, LIST_HEADING, readSpellingList } from '../editing/spelling-list.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { atMostOneOf, numberOrAll } from '../framework/option-values.js';
import { printJson } from '../results/print-rows.js';
import { printLine, tell } from '../terminal/output.js';
import { readText, STANDARD_INPUT } from '../terminal/read-text.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

const FORMATS = ['list', 'json', 'jsonl'] as const;

function printGroups(groups: readonly SpellingGroup[], format: (typeof FORMATS)[number]): void {
  if (format !== 'list') {
    printJson(
      groups.map((group) => JSON.stringify(group)),
      format,
    );
  } else if (groups.length === 0) {
    tell('No two values look like one.');
  } else {
    printLine(LIST_HEADING);
    for (const group of groups) printLine(['', ...groupLines(group)].join('\n'));
  }
}

export default defineCommand({
  arguments: { relation: RELATION, attribute: { describe: 'the one whose values to compare' }, query: QUERY },
  options: {
    format: { choices: FORMATS, describe: 'by default a list to edit' },
    limit: { value: 'N|all', parse: numberOrAll, describe: 'at most this many groups' },
    review: { describe: 'ask about each group, and store the answers' },
    apply: { value: 'FILE', describe: 'give each group of an edited list its first value; - is standard input' },
    dryRun: DRY_RUN,
  },
  examples: [
    ['qdb spellings library Author --review', 'accept or pass over each group'],
    ['qdb spellings library Subject > list.txt', 'make a list to edit'],
    ['qdb spellings library Subject --apply list.txt --dry-run', 'see what that list would change'],
  ],
  run({ relation: name, attribute, query: words, format, limit, review, apply, dryRun }) {
    atMostOneOf({ format, review, apply });
    if (apply !== undefined && limit !== undefined)
      throw new CommandLineError('--apply takes the whole list. Leave --limit out.');
    const query = words.join(' ');
    return withRelation(name, async (relation) => {
      let accepted: string[][];
      if (apply !== undefined) accepted = readSpellingList(readText(apply), apply === '-' ? STANDARD_INPUT : apply);
      else {
        const groups = (await relation.spellings(attribute, { query })).slice(0, limit);
        if (!review || groups.length === 0) return printGroups(groups, format ?? 'list');
        accepted = await reviewSpellings(groups);
      }
      const { changed, revisions } = await relation.respell(attribute, accepted, { query, dryRun });
      printRevisions(revisions);
      tell(`${dryRun ? 'Would change' : 'Changed'} ${counted(changed.length, 'record')}.`);
    });
  },
});
