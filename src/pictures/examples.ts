import { QdbError } from '../base/errors.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { RecordSet } from '../reading/record-set.js';
import type { Subject } from './analysis/extract.js';
import type { KnownFeature } from './known-features.js';
import type { PictureIndex } from './picture-index.js';
import type { RecordPicture, Source } from './record-pictures.js';
import { pageAt, positionAt } from './selection.js';
import type { Key } from './tables/key-index.js';
import { vectorAt } from './vectors.js';

/** One picture's vectors, in the order of the features that were asked for. */
export interface Example {
  /** Where the tables may know the picture. */
  readonly key: Key | undefined;
  readonly vectors: readonly Uint8Array[];
}

/** A picture that no record need name. It is decoded only if the tables do not know its content. */
export async function exampleOfSubject(
  index: PictureIndex,
  subject: Subject & { readonly key?: Key | undefined },
  features: readonly KnownFeature[],
): Promise<Example> {
  const { key } = subject;
  try {
    const stored = features.map((feature) => key && index.tables.vectors(feature).get(key));
    if (stored.every((vector) => vector instanceof Uint8Array)) return { key, vectors: stored };
  } catch (error) {
    if (!index.tables.recover(error)) throw error;
  }
  const { extract } = await index.tools.analysis();
  const { vectors, problem } = await extract(subject, features);
  if (problem !== undefined) throw new QdbError('data', problem);
  return { key, vectors: features.map((feature) => vectors.get(feature)!) };
}

/** A record's picture as the tables have it, so it is at distance 0 from itself and needs no file. */
export async function exampleOfRecord(
  index: PictureIndex,
  snapshot: Snapshot,
  slot: number,
  { attribute, position, source }: RecordPicture & { readonly source: Source },
  features: readonly KnownFeature[],
): Promise<Example> {
  const scope = { snapshot, attributes: [attribute], records: RecordSet.of(snapshot.slotCount, [slot]) };
  const stored = await index.use(scope, features, (selections) => {
    const selection = selections[source.page ? 1 : 0];
    const entry = selection?.entries.find(
      (entry) => positionAt(selection, entry) === position && (pageAt(selection, entry) ?? 1) === (source.page ?? 1),
    );
    if (!selection || entry === undefined) return undefined;
    const vectors = features.map((feature) => vectorAt(index.tables, feature, selection, entry));
    return { key: selection.links.keyAt(entry), vectors };
  });
  if (stored) return stored;
  // Trying the file once more gives the reason.
  const { subjectOfSource } = await index.tools.analysis();
  return exampleOfSubject(index, await subjectOfSource(index.folder, source), features);
}
