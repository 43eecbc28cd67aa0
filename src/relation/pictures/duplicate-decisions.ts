// The file in which the owner's decisions about duplicates are kept. docs/format.md describes it.
import { addTo } from '../../base/group-by.js';
import { NAMES } from '../../reading/names.js';
import type { Entry } from '../../records/parse-records.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Session } from '../session.js';
import { paragraphText, readSideFile, rewriteSideFile, textsIn } from '../side-file.js';

const SCHEMA = parseSchema('Different*  Kept  Removed*');
const FILE = { name: NAMES.duplicateDecisions, schema: SCHEMA };

/** What the file calls a picture: its path as the record spells it, and the page if that is a later one. */
export function decisionName({
  path,
  page = 1,
}: {
  readonly path: string;
  readonly page?: number | undefined;
}): string {
  return page > 1 ? `${path}#page=${page}` : path;
}

/** They may name what is private, so the public view has none. */
function paragraphs(session: Session): Entry[] {
  return session.isPublic ? [] : readSideFile(session.folder, FILE).entries;
}

/** In each set, no two pictures are duplicates. A name that stands twice is of a file that records share on purpose. */
export function differentSets(session: Session): string[][] {
  return paragraphs(session)
    .map((entry) => textsIn(entry, 'Different'))
    .filter((set) => set.length > 1);
}

/** Tells whether the pictures of two names were marked as not being duplicates. */
export function differenceTest(sets: readonly (readonly string[])[]): (a: string, b: string) => boolean {
  const setsOf = new Map<string, (readonly string[])[]>();
  for (const set of sets) for (const name of set) addTo(setsOf, name, set);
  return (a, b) => setsOf.get(a)?.some((set) => set.includes(b) && set.indexOf(a) !== set.lastIndexOf(b)) ?? false;
}

const keyOf = (set: readonly string[]) => JSON.stringify(set.toSorted());

export function markDifferent(session: Session, sets: readonly (readonly string[])[]): Promise<void> {
  return rewriteSideFile(session, FILE, (entries) => {
    const known = new Set(entries.map((entry) => keyOf(textsIn(entry, 'Different'))));
    const fresh = sets.filter((set) => known.size < known.add(keyOf(set)).size);
    return { added: fresh.map((set) => paragraphText(SCHEMA, { Different: set })) };
  });
}

export function unmarkDifferent(session: Session, sets: readonly (readonly string[])[]): Promise<void> {
  const keys = new Set(sets.map(keyOf));
  return rewriteSideFile(session, FILE, (entries) => ({
    changed: entries.filter((entry) => keys.has(keyOf(textsIn(entry, 'Different')))).map((entry) => [entry, '']),
  }));
}

/** The copies that were removed in favour of another picture, each with the path of that one. */
export function removedCopies(session: Session): { readonly path: string; readonly kept: string }[] {
  return paragraphs(session).flatMap((entry) => {
    const [kept] = textsIn(entry, 'Kept');
    return kept === undefined ? [] : textsIn(entry, 'Removed').map((path) => ({ path, kept }));
  });
}

export function noteRemoved(session: Session, kept: string, removed: readonly string[]): Promise<void> {
  return rewriteSideFile(session, FILE, () => {
    const known = new Set(removedCopies(session).flatMap((copy) => (copy.kept === kept ? copy.path : [])));
    const fresh = [...new Set(removed)].filter((path) => path !== kept && !known.has(path));
    return { added: fresh.length > 0 ? [paragraphText(SCHEMA, { Kept: kept, Removed: fresh })] : [] };
  });
}
