import { basename } from 'node:path';
import { counted } from '../../base/text.js';
import { jsonPrinter } from '../../exchange/library.js';
import type { Duplicate, Relation, Schema, StoredRecord } from '../../index.js';
import { KeyList } from '../../query/key-list.js';
import type { Chosen } from '../../records/chosen-attributes.js';
import { valuesAt } from '../../records/values.js';
import type { LinkedColumns } from '../../relation/linked-columns.js';
import { refuseOwnFile } from '../../relation/own-files.js';
import { MOST_TILES, type Tile, writeContactSheet } from '../../reports/contact-sheet.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import { tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { isTerminal } from '../terminal/streams.js';
import { captioner } from './hit-sheet.js';
import type { Format } from './options.js';
import { printNumbers } from './print-hits.js';
import { type Cell, jsonObject, printJson, printRows } from './print-rows.js';
import { chosenColumns, shownValues } from './shown-values.js';

/** Of pictures, or of whole records, which have only a number. */
type Groups = readonly (readonly (Pick<Duplicate, 'id'> & Partial<Duplicate>)[])[];
type Noun = 'picture' | 'record';

const PLACES = { picture: ['_group', '_id', '_picture', '_path'], record: ['_group', '_id'] };

interface Copy {
  /** Under the names of `PLACES`. */
  readonly place: readonly Cell[];
  readonly record: StoredRecord | undefined;
}

/** The chosen attributes have the shape that a search gives them. */
function printAsJson(
  schema: Schema,
  names: readonly string[],
  copies: readonly Copy[],
  format: 'json' | 'jsonl',
  chosen: Chosen,
): void {
  const recordJson = jsonPrinter(schema, chosen);
  const objects = copies.map(({ place, record }) => {
    const afterId = record ? recordJson(record).replace(/^\{"_id":\d+/, '') : '}';
    return jsonObject(names, place).slice(0, -1) + afterId;
  });
  printJson(objects, format);
}

async function recordsIn(relation: Relation, groups: Groups, fill: LinkedColumns['fill']) {
  const records = new Map<number, StoredRecord>();
  const ids = new Set(groups.flat().map(({ id }) => id));
  for await (const record of fill(relation.read(KeyList.of([...ids])))) records.set(record.id, record);
  return records;
}

function describeGroups(groups: Groups, noun: Noun): string {
  if (groups.length === 0) return 'no duplicates';
  return `${counted(groups.flat().length, noun)} in ${counted(groups.length, 'group')}`;
}

/** A row for each member, or with `numbers` a line for each group. */
export async function printDuplicates(
  relation: Relation,
  groups: Groups,
  noun: Noun,
  format: Format,
  { schema, attributes: chosen, fill }: LinkedColumns,
): Promise<void> {
  if (format === 'numbers') {
    for (const group of groups) printNumbers(new Set(group.map(({ id }) => id)));
    return;
  }
  const records = await recordsIn(relation, chosen?.length ? groups : [], fill);
  // Where no file has pages, the column is left out.
  const hasPages = groups.some((group) => group.some(({ page }) => page));
  const names = hasPages ? [...PLACES[noun], '_page'] : PLACES[noun];
  const copies: Copy[] = [];
  for (const [at, group] of groups.entries()) {
    for (const { id, picture, page, path } of group) {
      copies.push({
        place: [at + 1, id, picture ?? null, path ?? null, page ?? null].slice(0, names.length),
        record: records.get(id),
      });
    }
  }
  if (format === 'json' || format === 'jsonl') return printAsJson(schema, names, copies, format, chosen);
  const leaves = chosen?.flatMap(leavesOf) ?? [];
  const cellOf = (record: StoredRecord, leaf: Attribute) =>
    format === 'table' ? shownValues(schema, record, leaf) : valuesAt(record.values, leaf).join('; ');
  const rows = copies.map(({ place, record }) => [
    ...place,
    ...leaves.map((leaf) => (record && cellOf(record, leaf)) || null),
  ]);
  if (format !== 'table' || rows.length > 0)
    await printRows([...names, ...leaves.map(({ path }) => path)], rows, format);
  if (format === 'table' && isTerminal('stdout')) tell(describeGroups(groups, noun));
}

/** Draws a row for each group, with the very picture that is a copy, which need not be its record's first. */
export async function drawDuplicates(
  relation: Relation,
  groups: Groups,
  noun: Noun,
  file: string,
  print: readonly string[],
): Promise<void> {
  const { attributes, fill } = await chosenColumns(relation, print, true);
  const captionOf = await captioner(relation, attributes);
  const records = await recordsIn(relation, groups.slice(0, MOST_TILES), fill);
  const rows: Tile[][] = [];
  let room = MOST_TILES;
  for (const group of groups) {
    const row: Tile[] = [];
    for (const { id, picture = 1, page, path } of group.slice(0, room)) {
      const record = records.get(id);
      if (record === undefined) continue;
      const place = `#${id}${picture > 1 ? `.${picture}` : ''}${page ? ` · page ${page}` : ''}${path ? ` · ${basename(path)}` : ''}`;
      row.push({ picture: relation.picturePaths(record)[picture - 1], page, caption: [...captionOf(record), place] });
    }
    rows.push(row);
    room -= row.length;
    if (room === 0) break;
  }
  const subtitle = `${relation.name} · ${describeGroups(groups, noun)}`;
  refuseOwnFile(file, relation.folder);
  await writeContactSheet(file, { title: 'Duplicates', subtitle, groups: rows }, warn);
  tell(`Drew the duplicates on ${file}: ${describeGroups(groups, noun)}`);
}
