import { counted } from '../../base/text.js';
import type { Relation, RelationInfo } from '../../index.js';
import { defineCommand } from '../framework/command.js';
import { printLine } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: { format: { choices: ['text', 'json'], describe: 'by default text' } },
  examples: [['qdb info flags', 'counts, pending changes and indexes']],
  run: ({ relation: name, format }) =>
    withRelation(name, async (relation) => {
      const info = await relation.info();
      if (format === 'json') return printLine(JSON.stringify(info, undefined, 2));
      for (const [label, text] of describe(relation, info)) printLine(`${label.padEnd(11)} ${text}`);
    }),
});

function size(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function* describe({ folder, schema }: Relation, info: RelationInfo): Generator<[label: string, text: string]> {
  const { pending, keywords } = info;
  yield ['Relation', folder];
  yield ['Attributes', schema.all.flatMap(({ type, path }) => (type === 'group' ? [] : path)).join(', ')];
  yield ['Records', `${info.records}; the next number is ${info.nextNumber}`];
  if (info.unnumbered > 0) yield ['Unnumbered', `${counted(info.unnumbered, 'record')}, until the next write`];
  yield ['Pending', `${counted(pending.changes, 'change')}, ${counted(pending.additions, 'addition')}`];
  yield ['Mistakes', info.recordsWithMistakes > 0 ? `in ${counted(info.recordsWithMistakes, 'record')}` : 'none'];
  yield ['Word index', `${size(keywords.bytes)} in ${counted(keywords.segments, 'segment')}, in ${keywords.folder}`];
  yield ['', `built ${keywords.builtAt}; ${counted(keywords.reindexed, 'record')} indexed again since`];
}
