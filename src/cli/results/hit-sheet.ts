import { basename, resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import type { Hit, Relation } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import { refuseOwnFile } from '../../relation/own-files.js';
import { rolesOf } from '../../relation/roles.js';
import { MOST_TILES, sheetFormat, type Tile, writeContactSheet } from '../../reports/contact-sheet.js';
import { type Attribute, hasType, leavesOf } from '../../schema/schema.js';
import { tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { type SearchFlags, shareOf } from './print-search.js';
import { chosenColumns, shownDistance, shownMatch, shownValues } from './shown-values.js';

/** How many hits of a word query are drawn, unless `--limit` says. */
const USUAL_TILES = 100;

/** The picture that matched, or the first that is there; else where the first one should be, so that the sheet shows it as missing. */
function pictureOf(relation: Relation, hit: Hit): string | undefined {
  const names = relation.schema.all.flatMap((leaf) => (leaf.type === 'image' ? valuesAt(hit.values, leaf) : []));
  const paths = relation.picturePaths(hit);
  const at = hit.picture ? hit.picture - 1 : Math.max(0, paths.findIndex(Boolean));
  return paths[at] ?? (names[at] && resolve(relation.folder, names[at]));
}

/** Gives the lines under a record's picture: the chosen attributes, or else its title or its picture's name. */
export async function captioner(relation: Relation, chosen?: readonly Attribute[]): Promise<(hit: Hit) => string[]> {
  const shown = (hit: Hit, leaves: readonly Attribute[]) =>
    leaves.map((leaf) => shownValues(relation.schema, hit, leaf));
  if (chosen) return (hit) => shown(hit, chosen.flatMap(leavesOf).slice(0, 4));
  const { titles } = await rolesOf(relation);
  return (hit) => [
    titles.map((parts) => shown(hit, parts).join(' ').trim()).find(Boolean) ?? basename(pictureOf(relation, hit) ?? ''),
  ];
}

/** Draws some of a query's hits on a contact sheet. */
export async function drawHits(
  relation: Relation,
  hits: AsyncIterable<Hit>,
  file: string,
  { title, query, limit, print }: Pick<SearchFlags, 'limit' | 'print'> & { title: string; query: string },
) {
  sheetFormat(file);
  refuseOwnFile(file, relation.folder);
  if (!hasType(relation.schema, 'image')) {
    throw new QdbError('usage', `${relation.name} has no pictures for a sheet: no attribute has "type image".`);
  }
  const { attributes, fill } = await chosenColumns(relation, print, true);
  const captionOf = await captioner(relation, attributes);
  const most = limit === undefined ? USUAL_TILES : MOST_TILES;
  const tiles: Tile[] = [];
  for await (const hit of fill(hits)) {
    const place = hit.distance === undefined ? `#${hit.id}` : `#${hit.id} · ${shownDistance(hit.distance)}`;
    // The box is drawn, so it needs no words.
    const matched = shownMatch({ ...hit, box: undefined }).join(', ');
    const caption = [...captionOf(hit), place, ...(matched ? [matched] : [])];
    if (tiles.push({ picture: pictureOf(relation, hit), page: hit.page, box: hit.box, caption }) === most) break;
  }
  const extent = shareOf(tiles.length, await relation.count(query));
  const subtitle = `${relation.name} · ${extent}`;
  await writeContactSheet(file, { title, subtitle, groups: [tiles] }, warn);
  tell(`Drew ${extent} on ${file}`);
}
