import type { Snapshot } from '../../keywords/snapshot.js';
import { titleFrom } from '../../schema/labels.js';
import { type Attribute, withRole } from '../../schema/schema.js';
import type { QuerySource } from '../context.js';
import { keepFile, keptFile } from './kept-file.js';
import { textsOf } from './record-values.js';

/** What names a relation's records: the attributes of the title, then those that stand in where a record has none. */
export type Titles = readonly (readonly Attribute[])[];

/** A guess, by attribute index, and the state of the relation that it was made for. */
interface KeptGuess {
  readonly mark: string;
  readonly titles: readonly (readonly number[])[];
}

const KEPT_GUESS = 'titles';
const guesses = new WeakMap<Snapshot, Titles>();

/** A guess reads hundreds of records, so it is kept until the relation changes. */
export async function titlesOf({ snapshot, reader: { cache } }: QuerySource): Promise<Titles> {
  const title = withRole(snapshot.schema, 'title');
  if (title && !title.private) return [[title]];
  if (guesses.has(snapshot)) return guesses.get(snapshot)!;
  const mark = `${snapshot.stable.keys.meta.id} ${snapshot.pending?.name}`;
  let kept = keptFile<KeptGuess>(cache, KEPT_GUESS)?.meta;
  if (kept?.mark !== mark) {
    const titles = (await import('./guessed-titles.js')).guessedTitles(snapshot);
    kept = { mark, titles: titles.map((parts) => parts.map(({ index }) => index)) };
    keepFile(cache, KEPT_GUESS, kept);
  }
  guesses.set(
    snapshot,
    kept.titles.map((parts) => parts.map((index) => snapshot.schema.all[index]!)),
  );
  return guesses.get(snapshot)!;
}

/** Undefined for a record that has none. */
export function titleOf(snapshot: Snapshot, titles: Titles, slot: number): string | undefined {
  return titleFrom(titles, (part) => textsOf(snapshot, slot, part)[0]);
}
