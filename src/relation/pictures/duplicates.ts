import { counted } from '../../base/text.js';
import { groupDuplicates } from '../../pictures/duplicates/group-duplicates.js';
import { fingerprint } from '../../pictures/features/fingerprint.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { imageAttributes, picturesOf, type RecordPicture } from '../../pictures/record-pictures.js';
import {
  countEntries,
  pageAt,
  positionAt,
  type Scope,
  type Selection,
  select,
  slotAt,
} from '../../pictures/selection.js';
import { vectorAt } from '../../pictures/vectors.js';
import type { QueryInputs } from '../../query/context.js';
import { NAMES } from '../../reading/names.js';
import { SHORT_LIST } from '../../records/parse-records.js';
import type { Session } from '../session.js';
import { decisionName, differenceTest, differentSets } from './duplicate-decisions.js';
import { requireImages } from './requirements.js';

/** One of several copies of a picture. */
export interface Duplicate {
  /** The number of its record. */
  readonly id: number;
  /** Which of the record's pictures it is, from 1, as in `like(#17.2)`. */
  readonly picture: number;
  /** From 1. Only for a file of several pages. */
  readonly page?: number;
  /** As the record gives it. */
  readonly path: string;
}

type Place = readonly [selection: Selection, entry: number];

/** So many of the pictures that cannot be compared are named. */
const MOST_NAMED = 20;

export async function duplicates(session: Session, query: string, inputs: QueryInputs): Promise<Duplicate[][]> {
  const { groups, marked } = await findDuplicates(session, query, inputs);
  if (marked > 0) {
    const pictures = counted(marked, 'picture is', 'pictures are');
    session.reporter.warn(`${pictures} left out, as marked in ${session.shown(NAMES.duplicateDecisions)}.`);
  }
  return groups;
}

/** `marked` counts the pictures that the owner has said are no duplicates, and `leftOut` those that cannot be read. */
export function findDuplicates(session: Session, query: string, inputs: QueryInputs) {
  return session.ask(query, inputs, async ({ matches, source: { snapshot, pictures } }) => {
    const attributes = requireImages(snapshot.schema, 'Finding duplicates');
    const index = await pictures();
    const scope = { snapshot, attributes, records: matches.set };
    const { places, fingerprints, ...unread } = await readFingerprints(index, scope);
    const total = places.length;
    const report = (done: number) =>
      index.reporter.progress({ task: 'Comparing pictures', done, total, unit: 'pictures' });
    const found = await groupDuplicates(fingerprints, report);
    report(total);
    const areDifferent = differenceTest(differentSets(session));
    const groups = found
      .map((group) => withoutMarked(group.map((at) => describe(places[at]!)).sort(inOrder), areDifferent))
      .filter((group) => group.length > 0)
      .sort((a, b) => inOrder(a[0]!, b[0]!));
    return { groups, marked: found.flat().length - groups.flat().length, ...unread };
  });
}

/** A picture stays in its group while there is another in it from which it was not marked as different. */
function withoutMarked(group: readonly Duplicate[], areDifferent: (a: string, b: string) => boolean): Duplicate[] {
  const names = group.map(decisionName);
  const distinct = [...new Set(names)];
  const isOpen = (name: string) =>
    distinct.some((other) => other !== name && !areDifferent(name, other)) ||
    (names.indexOf(name) !== names.lastIndexOf(name) && !areDifferent(name, name));
  const open = new Set(distinct.filter(isOpen));
  return group.filter((_, at) => open.has(names[at]!));
}

/** The first of the pictures that are in the scope, but not among those that could be read. */
function firstUnread(index: PictureIndex, scope: Scope, read: readonly Selection[]): Duplicate[] {
  const places = select(index.tables, scope).flatMap((selection) => {
    const sound = new Set(read.find(({ links }) => links === selection.links)?.entries);
    const unread = selection.entries.filter((entry) => !sound.has(entry)).subarray(0, MOST_NAMED);
    return Array.from(unread, (entry): Place => [selection, entry]);
  });
  return places.map(describe).sort(inOrder).slice(0, MOST_NAMED);
}

function readFingerprints(index: PictureIndex, scope: Scope) {
  const feature = index.features.get(fingerprint.name);
  return index.use(scope, [feature], (selections, leftOut) => {
    index.noteLeftOut(leftOut);
    const places = selections.flatMap((selection) =>
      Array.from(selection.entries, (entry): Place => [selection, entry]),
    );
    // The tables' own bytes may be gone once this returns.
    const copies = new Uint8Array(countEntries(selections) * fingerprint.bytes);
    const fingerprints = places.map((place, at) => {
      const copy = copies.subarray(at * fingerprint.bytes, (at + 1) * fingerprint.bytes);
      copy.set(vectorAt(index.tables, feature, ...place));
      return copy;
    });
    return { places, fingerprints, leftOut, firstLeftOut: leftOut > 0 ? firstUnread(index, scope, selections) : [] };
  });
}

/** The pictures of the records that have many, by slot. Such a record is not read again for each. */
const albums = new WeakMap<Selection, Map<number, RecordPicture[]>>();

function describe([selection, entry]: Place): Duplicate {
  const { snapshot, attribute } = selection;
  const [slot, position] = [slotAt(selection, entry), positionAt(selection, entry)];
  const known = albums.get(selection) ?? new Map<number, RecordPicture[]>();
  const pictures =
    known.get(slot) ?? picturesOf(snapshot.schema, snapshot.read(slot).values, imageAttributes(snapshot.schema));
  if (pictures.length > SHORT_LIST) albums.set(selection, known.set(slot, pictures));
  const at = pictures.findIndex((picture) => picture.attribute === attribute && picture.position === position);
  const page = pageAt(selection, entry);
  return { id: snapshot.idOf(slot), picture: at + 1, ...(page && { page }), path: pictures[at]!.text };
}

const inOrder = (a: Duplicate, b: Duplicate) => a.id - b.id || a.picture - b.picture || (a.page ?? 1) - (b.page ?? 1);
