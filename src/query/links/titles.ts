import type { Snapshot } from '../../keywords/snapshot.js';
import { type Attribute, withRole } from '../../schema/schema.js';
import { textsOf } from './record-values.js';

/** What names a relation's records: the attributes of the title, then those that stand in where a record has none. */
export type Titles = readonly (readonly Attribute[])[];

export async function titlesOf(snapshot: Snapshot): Promise<Titles> {
  const title = withRole(snapshot.schema, 'title');
  return title && !title.private ? [[title]] : (await import('./guessed-titles.js')).guessedTitles(snapshot);
}

/** Undefined for a record that has none. */
export function titleOf(snapshot: Snapshot, titles: Titles, slot: number): string | undefined {
  for (const parts of titles) {
    const title = parts.flatMap((part) => textsOf(snapshot, slot, part).slice(0, 1)).join(' ');
    if (title) return title;
  }
  return undefined;
}
