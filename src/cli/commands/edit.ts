import { QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import type { Relation } from '../../index.js';
import { QEDIT_FLAGS, qeditQuery } from '../classic/qedit-query.js';
import { DELETE_OPTIONS, deleteFound } from '../editing/delete-found.js';
import { defineCommand } from '../framework/command.js';
import { atMostOneOf, flagsGiven } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS } from '../results/options.js';
import { printSearch } from '../results/print-search.js';
import { printLine, tell } from '../terminal/output.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

/** Each mode, and the flags that it takes. */
const MODES = { l: ['--format', '--limit'], e: ['--limit', '--resume'], d: ['--yes', '--dry-run'] };

function modeOf(word: string, flags: readonly string[]): keyof typeof MODES {
  const mode = /^(l|e|d|list|edit|delete)$/.test(word) ? (word[0] as keyof typeof MODES) : undefined;
  if (!mode) throw new QdbError('usage', `Expected l (list), e (edit) or d (delete) first, but found ${quoted(word)}.`);
  const stray = flags.find((flag) => !MODES[mode].includes(flag));
  if (stray) throw new QdbError('usage', `${stray} does not go with "${word}". Leave it out.`);
  return mode;
}

async function editFound(relation: Relation, name: string, query: string, limit?: number, resume?: string) {
  const { editText, resumeEditing } = await import('../editing/edit-draft.js');
  const { Draft } = await import('../../records/drafts/draft.js');
  const editing = { relation, name, purpose: 'edit' } as const;
  const hits = resume === undefined ? await relation.search(query, { limit }) : undefined;
  if (hits?.length === 0) return tell('The query finds no record.');
  const outcome = await (hits ? editText(editing, Draft.of(hits).write().file) : resumeEditing(editing, resume!));
  for (const id of outcome?.added ?? []) printLine(String(id));
  const done = Object.entries(outcome ?? {}).flatMap(([verb, { length }]) =>
    length > 0 ? `${counted(length, 'record')} ${verb}` : [],
  );
  tell(done.length > 0 ? `${done.join(', ')}.` : 'Nothing was changed.');
}

export default defineCommand({
  arguments: {
    mode: { describe: 'l lists, e edits in $EDITOR, d deletes' },
    relation: RELATION,
    query: {
      ...QUERY,
      ownFlags: QEDIT_FLAGS,
      describe: 'a query, or [-a|-o|-!] [-f Attribute] WORD|-r REGEX|-n N|-nr N-N|-sr WORD-WORD …',
    },
  },
  options: {
    format: RESULT_OPTIONS.format,
    limit: RESULT_OPTIONS.limit,
    resume: { value: 'FILE', describe: 'take up again an edit that was kept' },
    ...DELETE_OPTIONS,
  },
  examples: [
    ['qdb edit e library Author:austen', 'edit her books in $EDITOR'],
    ['qdb edit l library -f Subject novel -! -f Published -nr 1800-1850', "list, by Qddb's flags"],
  ],
  async run({ relation: name, query: words, format, limit, resume, yes, dryRun, ...given }) {
    const mode = modeOf(given.mode, flagsGiven({ format, limit, resume, yes, dryRun }));
    atMostOneOf({ resume, 'a query': words });
    await withRelation(name, (relation) => {
      const query = qeditQuery(relation.schema, words);
      if (mode === 'd') return deleteFound(relation, query, { yes, dryRun });
      if (mode === 'e') return editFound(relation, name, query, limit, resume);
      return printSearch(relation, query, { format: format ?? defaultFormat(), limit, sort: [], print: [] });
    });
  },
});
