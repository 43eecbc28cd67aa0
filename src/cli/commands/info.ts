import { counted } from '../../base/text.js';
import type { PicturesInfo, Relation, RelationInfo } from '../../index.js';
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
  if (info.unnumbered > 0) yield ['Unnumbered', `${counted(info.unnumbered, 'record')}, until the next "qdb stab"`];
  yield ['Pending', `${counted(pending.changes, 'change')}, ${counted(pending.additions, 'addition')}`];
  yield ['Mistakes', info.recordsWithMistakes > 0 ? `in ${counted(info.recordsWithMistakes, 'record')}` : 'none'];
  yield ['Word index', `${size(keywords.bytes)} in ${keywords.folder}`];
  yield ['', `built ${keywords.builtAt}; ${counted(keywords.reindexed, 'record')} indexed again since`];
  const { history } = info;
  const kept = history && `${counted(history.operations, 'operation')}, ${size(history.bytes)} in ${history.folder}`;
  yield [
    'History',
    schema.definition.history === 'off' ? `off${kept ? `; from before, ${kept}` : ''}` : (kept ?? 'none'),
  ];
  if (info.pictures) yield* describePictures(info.pictures);
}

function* describePictures(info: PicturesInfo): Generator<[label: string, text: string]> {
  const { pictures, laterPages, regions, unreadable, features, neighbors } = info;
  const changed = (records: number) => (records > 0 ? `${counted(records, 'record')} changed since` : 'up to date');
  const pages = laterPages > 0 ? `, with ${counted(laterPages, 'further page')}` : '';
  const parts = regions > 0 ? `, and ${counted(regions, 'region')}` : '';
  yield ['Pictures', `${pictures}${pages}${parts}${unreadable > 0 ? `; ${unreadable} cannot be read` : ''}`];
  for (const [at, { name, kept, weight, analysed, changedRecords, bytes, distances }] of features.entries()) {
    const role = kept ? (weight > 0 ? `, weight ${weight.toFixed(2)}` : '') : ', not kept';
    const state =
      analysed > 0 ? `${analysed} analysed in ${size(bytes)}, ${changed(changedRecords)}` : 'none analysed yet';
    yield [at === 0 ? 'Features' : '', `${name}${role}: ${state}`];
    if (!distances) continue;
    const [least, mean, deviation, greatest] = [
      distances.least,
      distances.mean,
      distances.deviation,
      distances.greatest,
    ].map((number) => number.toFixed(2));
    yield ['', `  distances ${least} to ${greatest}, mean ${mean}, deviation ${deviation}`];
  }
  if (!neighbors) return;
  const state = neighbors.used ? changed(neighbors.changedRecords) : 'under another blend, so not used';
  yield ['Neighbours', `${neighbors.each} for each picture, ${state}`];
}
