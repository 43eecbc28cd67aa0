import { basename } from 'node:path';
import { counted } from '../../base/text.js';
import type { Duplicate, Relation } from '../../index.js';
import { MOST_TILES, type Tile, writeContactSheet } from '../../reports/contact-sheet.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import { tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { isTerminal } from '../terminal/streams.js';
import { tileOf } from './hit-sheet.js';
import type { Format } from './options.js';
import { printNumbers } from './print-hits.js';
import { type Cell, printRows } from './print-rows.js';
import { shownValues } from './shown-values.js';

type Groups = readonly (readonly Duplicate[])[];
type Chosen = readonly Attribute[] | undefined;

function describeGroups(groups: Groups): string {
  if (groups.length === 0) return 'no duplicates';
  return `${counted(groups.flat().length, 'picture')} in ${counted(groups.length, 'group')}`;
}

/** A row for each picture, or with `numbers` a line for each group. */
export async function printDuplicates(
  relation: Relation,
  groups: Groups,
  format: Format,
  chosen: Chosen,
): Promise<void> {
  if (format === 'numbers') {
    for (const group of groups) printNumbers(new Set(group.map(({ id }) => id)));
    return;
  }
  const leaves = chosen?.flatMap(leavesOf) ?? [];
  const rows: Cell[][] = [];
  for (const [at, group] of groups.entries()) {
    for (const { id, picture, path } of group) {
      const record = leaves.length > 0 ? await relation.get(id) : undefined;
      const values = leaves.map((leaf) => (record && shownValues(relation.schema, record, leaf)) || null);
      rows.push([at + 1, id, picture, path, ...values]);
    }
  }
  if (format !== 'table' || rows.length > 0) {
    await printRows(['_group', '_id', '_picture', '_path', ...leaves.map(({ path }) => path)], rows, format);
  }
  if (format === 'table' && isTerminal('stdout')) tell(describeGroups(groups));
}

/** Draws a row for each group, with the very picture that is a copy, which need not be its record's first. */
export async function drawDuplicates(relation: Relation, groups: Groups, file: string, chosen: Chosen): Promise<void> {
  const rows: Tile[][] = [];
  let room = MOST_TILES;
  for (const group of groups) {
    const row: Tile[] = [];
    for (const { id, picture, path } of group.slice(0, room)) {
      const record = await relation.get(id);
      if (record === undefined) continue;
      const lines = tileOf(relation, record, chosen).caption.slice(0, -1);
      const place = `#${id}${picture > 1 ? `.${picture}` : ''} · ${basename(path)}`;
      row.push({ picture: relation.picturePaths(record)[picture - 1], caption: [...lines, place] });
    }
    rows.push(row);
    room -= row.length;
    if (room === 0) break;
  }
  const subtitle = `${relation.name} · ${describeGroups(groups)}`;
  await writeContactSheet(file, { title: 'Duplicates', subtitle, groups: rows }, warn);
  tell(`Drew the duplicates on ${file}: ${describeGroups(groups)}`);
}
