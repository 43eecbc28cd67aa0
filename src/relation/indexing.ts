import { requireWhole } from '../base/require-whole.js';
import { hasType } from '../schema/schema.js';
import { requireImages } from './pictures/requirements.js';
import type { Session } from './session.js';

const MOST_NEIGHBORS = 1000;

export interface IndexOptions {
  /** Builds everything again, in place of only what has changed. */
  readonly full?: boolean;
  /** Megabytes for the whole process to stay within. */
  readonly memory?: number;
  /** Keeps a table of this many nearest neighbours of each picture, from now on; 0 removes it. */
  readonly neighbors?: number;
}

export async function indexRelation(session: Session, { full, memory, neighbors }: IndexOptions): Promise<void> {
  await session.read((snapshot) => snapshot.verify(), { rebuild: full ? 'all' : 'keys', memory });
  if (hasType(session.schema, 'file')) {
    const { learnFiles } = await import('./files/known-files.js');
    await session.read((snapshot) => learnFiles(session, snapshot));
  }
  session.cache.saveUnsaved();
  if (neighbors === undefined && !hasType(session.schema, 'image')) return;
  requireWhole('number of neighbours', neighbors ?? 0, MOST_NEIGHBORS);
  const { updatePictures } = await import('../pictures/upkeep.js');
  await session.readPictures((index, snapshot) => {
    requireImages(snapshot.schema, 'A table of neighbours');
    return updatePictures(index, snapshot, { full, memory, neighbors });
  });
  session.cache.saveUnsaved();
}
