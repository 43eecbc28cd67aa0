import type { Snapshot } from '../keywords/snapshot.js';
import { pictureAttributes, sourceName } from './record-pictures.js';
import { type Scope, type Selection, select, sourceAt } from './selection.js';
import type { FileFacts } from './tables/file-table.js';
import { type Key, NO_KEY } from './tables/key-index.js';
import type { PictureTables } from './tables/picture-tables.js';
import { TimeSlice } from './time-slice.js';

/** Every picture and region of the live records. */
export function everyPicture(snapshot: Snapshot): Scope {
  return { snapshot, attributes: pictureAttributes(snapshot.schema), records: snapshot.live };
}

/** They stay good while other queries come and go. */
export function selectAll(tables: PictureTables, snapshot: Snapshot): Selection[] {
  const selections = select(tables, everyPicture(snapshot));
  for (const { links } of selections) links.loadAll();
  return selections;
}

export function factsAt(tables: PictureTables, selection: Selection, entry: number): FileFacts | undefined {
  const source = sourceAt(selection, entry);
  return source && tables.files.get(sourceName(source));
}

/** A picture's key as far as it is known without reading its file; else `NO_KEY`. */
export function knownKeyAt(tables: PictureTables, selection: Selection, entry: number): Key {
  return selection.links.keys[entry] || (factsAt(tables, selection, entry)?.content ?? NO_KEY);
}

/** A loop over many pictures that gives way to other work. */
export async function forEachEntry(
  selections: readonly Selection[],
  visit: (selection: Selection, entry: number) => void,
): Promise<void> {
  const slice = new TimeSlice();
  for (const selection of selections) {
    for (const entry of selection.entries) {
      visit(selection, entry);
      if (entry % 64 === 0 && slice.isOver) await slice.yield();
    }
  }
}
