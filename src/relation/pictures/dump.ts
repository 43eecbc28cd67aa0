import type { Snapshot } from '../../keywords/snapshot.js';
import { describePage } from '../../pictures/decode/page-source.js';
import { type KnownFeature, numbersOf } from '../../pictures/known-features.js';
import { factsAt, knownKeyAt, selectAll } from '../../pictures/known-pictures.js';
import { neighborhoodOf, neighborTable, readPointer } from '../../pictures/neighbors/neighbor-table.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { idAt, type Selection, textAt } from '../../pictures/selection.js';
import { type Key, keyText } from '../../pictures/tables/key-index.js';
import type { PictureTables } from '../../pictures/tables/picture-tables.js';

export type Row = (string | number)[];

/** The last cells of a picture's row, or undefined to leave it out. */
type Describe = (key: Key, selection: Selection, entry: number) => Row | undefined;

/** The picture tables as they are, by name, with a row for each picture. Nothing is analysed. */
export function pictureDumps({ tables, features }: PictureIndex): [string, (snapshot: Snapshot) => Generator<Row>][] {
  const dump = (headings: Row, describer: (selections: readonly Selection[]) => Describe) =>
    function* (snapshot: Snapshot): Generator<Row> {
      const selections = selectAll(tables, snapshot);
      const describe = describer(selections);
      yield ['record', 'attribute', 'value', ...headings];
      for (const selection of selections) {
        for (const entry of selection.entries) {
          const cells = describe(knownKeyAt(tables, selection, entry), selection, entry);
          const value = describePage(textAt(selection, entry), selection.later?.numbers[entry]);
          if (cells) yield [idAt(selection, entry), selection.attribute.path, value, ...cells];
        }
      }
    };
  const state: Describe = (key, selection, entry) => [
    factsAt(tables, selection, entry)?.state ?? 'waiting',
    key ? keyText(key) : '',
  ];
  const vector = (feature: KnownFeature) => (key: Key) => {
    const stored = tables.vectors(feature).get(key);
    return stored && [numbersOf(feature, stored).join(' ')];
  };
  return [
    ...features.all.map((feature): [string, ReturnType<typeof dump>] => [
      feature.name,
      dump(['vector'], () => vector(feature)),
    ]),
    ['pictures', dump(['state', 'content'], () => state)],
    ['neighbors', dump(['neighbors'], (selections) => neighborsIn(tables, selections))],
  ];
}

function neighborsIn(tables: PictureTables, selections: readonly Selection[]): Describe {
  const pointer = readPointer(tables);
  if (!pointer) return () => undefined;
  const ids = new Map<Key, number>();
  for (const selection of selections) {
    for (const entry of selection.entries) {
      const key = knownKeyAt(tables, selection, entry);
      if (!ids.has(key)) ids.set(key, idAt(selection, entry));
    }
  }
  return (own) => {
    const around = neighborhoodOf(neighborTable(tables, pointer), own);
    const cells = around?.keys.flatMap((key, at) =>
      key !== own && ids.has(key) ? [`#${ids.get(key)}=${around.distances[at]!.toFixed(4)}`] : [],
    );
    return cells && [cells.join(' ')];
  };
}
