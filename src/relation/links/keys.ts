import type { Snapshot } from '../../keywords/snapshot.js';
import { titleOf, titlesOf } from '../../query/links/titles.js';
import type { Reader } from '../../query/reader.js';
import { KeyDirectory } from '../../records/links/key-directory.js';
import type { Attribute } from '../../schema/schema.js';
import { everyHeldValue } from '../writing/holders.js';

/** Gives the title of a record by its number, as tables and pages show it. */
export async function titleFinder(reader: Reader, snapshot: Snapshot): Promise<(id: number) => string | undefined> {
  const titles = await titlesOf(reader.querySource(snapshot));
  return (id) => {
    const slot = snapshot.slotOf(id);
    return slot === undefined ? undefined : titleOf(snapshot, titles, slot);
  };
}

export async function keyDirectoryOf(reader: Reader, snapshot: Snapshot, key: Attribute): Promise<KeyDirectory> {
  const directory = new KeyDirectory(key);
  const titleFor = await titleFinder(reader, snapshot);
  let last: number | undefined;
  for (const { id, text } of everyHeldValue(snapshot, key)) {
    // A record with several keys has its title once, or that would seem to be ambiguous.
    directory.add({ key: text, title: id === last ? '' : (titleFor(id) ?? '') });
    last = id;
  }
  return directory;
}
