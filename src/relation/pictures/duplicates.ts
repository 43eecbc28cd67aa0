import { groupDuplicates } from '../../pictures/duplicates/group-duplicates.js';
import { fingerprint } from '../../pictures/features/fingerprint.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { imageAttributes, picturesOf } from '../../pictures/record-pictures.js';
import { countEntries, pageAt, positionAt, type Scope, type Selection, slotAt } from '../../pictures/selection.js';
import { vectorAt } from '../../pictures/vectors.js';
import type { QueryInputs } from '../../query/context.js';
import type { Session } from '../session.js';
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

export function duplicates(session: Session, query: string, inputs: QueryInputs): Promise<Duplicate[][]> {
  return session.ask(query, inputs, async ({ matches, source: { snapshot, pictures } }) => {
    const attributes = requireImages(snapshot.schema, 'Finding duplicates');
    const index = await pictures();
    const { places, fingerprints } = await readFingerprints(index, { snapshot, attributes, records: matches.set });
    const total = places.length;
    const report = (done: number) =>
      index.reporter.progress({ task: 'Comparing pictures', done, total, unit: 'pictures' });
    const groups = await groupDuplicates(fingerprints, report);
    report(total);
    return groups
      .map((group) => group.map((at) => describe(places[at]!)).sort(inOrder))
      .sort((a, b) => inOrder(a[0]!, b[0]!));
  });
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
    return { places, fingerprints };
  });
}

function describe([selection, entry]: Place): Duplicate {
  const { snapshot, attribute } = selection;
  const { id, values } = snapshot.read(slotAt(selection, entry));
  const position = positionAt(selection, entry);
  const pictures = picturesOf(snapshot.schema, values, imageAttributes(snapshot.schema));
  const at = pictures.findIndex((picture) => picture.attribute === attribute && picture.position === position);
  const page = pageAt(selection, entry);
  return { id, picture: at + 1, ...(page && { page }), path: pictures[at]!.text };
}

const inOrder = (a: Duplicate, b: Duplicate) => a.id - b.id || a.picture - b.picture || (a.page ?? 1) - (b.page ?? 1);
