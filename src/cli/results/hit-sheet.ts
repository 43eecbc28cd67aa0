import { basename, resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import type { Hit, Relation } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import { MOST_TILES, sheetFormat, type Tile, writeContactSheet } from '../../reports/contact-sheet.js';
import { type Attribute, leavesOf, type Schema } from '../../schema/schema.js';
import { tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { type SearchFlags, shareOf } from './print-search.js';
import { chosenAttributes, shownDistance, shownValues } from './shown-values.js';

/** How many hits of a word query are drawn, unless `--limit` says. */
const USUAL_TILES = 100;

/** The attribute most likely to say what a record is. */
function namingAttributes(schema: Schema): Attribute[] {
  const texts = schema.all.filter(({ type }) => type === 'string');
  const called = (pattern: RegExp) => texts.filter(({ name, parent }) => !parent && pattern.test(name));
  return [...called(/^title$/i), ...called(/^name$/i), ...called(/title|name|caption/i), ...texts];
}

/** The first picture that is there; else where the first one should be, so that the sheet shows it as missing. */
function pictureOf(relation: Relation, hit: Hit): string | undefined {
  const [named] = relation.schema.all.flatMap((leaf) => (leaf.type === 'image' ? valuesAt(hit.values, leaf) : []));
  return relation.picturePaths(hit).find((path) => path !== undefined) ?? (named && resolve(relation.folder, named));
}

/** A record's picture, over its title or the chosen attributes, its number and its distance. */
export function tileOf(relation: Relation, hit: Hit, chosen?: readonly Attribute[]): Tile {
  const picture = pictureOf(relation, hit);
  const shown = (leaf: Attribute) => shownValues(relation.schema, hit, leaf);
  const lines = chosen?.flatMap(leavesOf).slice(0, 4).map(shown) ?? [
    namingAttributes(relation.schema).map(shown).find(Boolean) ?? basename(picture ?? ''),
  ];
  const place = hit.distance === undefined ? `#${hit.id}` : `#${hit.id} · ${shownDistance(hit.distance)}`;
  return { picture, caption: [...lines, place] };
}

/** Draws the hits of a query on a contact sheet. */
export function drawSearch(relation: Relation, query: string, file: string, flags: Omit<SearchFlags, 'format'>) {
  const { limit, sort, print } = flags;
  return drawHits(relation, relation.stream(query, { limit, sort }), file, {
    title: query || '*',
    query,
    limit,
    print,
  });
}

/** Draws some of the records that a query holds for. */
export async function drawHits(
  relation: Relation,
  hits: AsyncIterable<Hit>,
  file: string,
  { title, query, limit, print }: Pick<SearchFlags, 'limit' | 'print'> & { title: string; query: string },
) {
  sheetFormat(file);
  if (!relation.schema.all.some(({ type }) => type === 'image')) {
    throw new QdbError('usage', `${relation.name} has no pictures for a sheet: no attribute has "type image".`);
  }
  const chosen = chosenAttributes(relation.schema, print);
  const most = limit === undefined ? USUAL_TILES : MOST_TILES;
  const tiles: Tile[] = [];
  for await (const hit of hits) {
    if (tiles.push(tileOf(relation, hit, chosen)) === most) break;
  }
  const extent = shareOf(tiles.length, await relation.count(query));
  const subtitle = `${relation.name} · ${extent}`;
  await writeContactSheet(file, { title, subtitle, groups: [tiles] }, warn);
  tell(`Drew ${extent} on ${file}`);
}
