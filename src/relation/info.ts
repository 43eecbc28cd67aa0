import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { hasType } from '../schema/schema.js';
import type { PicturesInfo } from './pictures/info.js';
import type { Session } from './session.js';

/** A relation's counts, and the state of what is derived from it. */
export interface RelationInfo {
  readonly records: number;
  /** The number that the next new record will get. */
  readonly nextNumber: number;
  /** The files that wait for `stabilize`. */
  readonly pending: { readonly changes: number; readonly additions: number };
  /** Records whose number is not yet written in the text. */
  readonly unnumbered: number;
  readonly recordsWithMistakes: number;
  readonly keywords: {
    /** The folder of the derived files. */
    readonly folder: string;
    readonly bytes: number;
    /** When it was last built from nothing, as an ISO time. */
    readonly builtAt: string;
    /** Records indexed again since then: the changed ones, and their neighbours in the text. */
    readonly reindexed: number;
  };
  /** Absent where there is none. The bytes are those of its files. */
  readonly history?: { readonly folder: string; readonly bytes: number; readonly operations: number };
  /** Absent where the Schema has no image. */
  readonly pictures?: PicturesInfo;
}

export async function describeRelation(session: Session, snapshot: Snapshot): Promise<RelationInfo> {
  const { stable, pending, segments } = snapshot;
  const { meta, file } = stable.keys;
  const filesIn = (folder: string) => pending?.files.filter(({ name }) => name.startsWith(folder)).length ?? 0;
  return {
    records: snapshot.live.count(),
    nextNumber: snapshot.nextNumber,
    pending: { changes: filesIn(NAMES.changes), additions: filesIn(NAMES.additions) },
    unnumbered: snapshot.unnumberedCount,
    recordsWithMistakes: snapshot.faultyCount,
    keywords: {
      folder: session.cache.folder,
      bytes: segments.reduce((sum, segment) => sum + segment.file.size, file.size),
      builtAt: meta.builtAt,
      reindexed: meta.reindexed + (pending?.size ?? 0),
    },
    ...(await import('./history/look-ups.js')).describeHistory(session),
    ...(hasType(snapshot.schema, 'image') && {
      pictures: await (await import('./pictures/info.js')).describePictures(await session.pictures(), snapshot),
    }),
  };
}
