import { requireWhole } from '../../base/require-whole.js';
import { type UpkeepOptions, updatePictures } from '../../pictures/upkeep.js';
import type { Session } from '../session.js';
import { requireImages } from './requirements.js';

const MOST_NEIGHBORS = 1000;

export function indexPictures(session: Session, options: UpkeepOptions): Promise<void> {
  requireWhole('number of neighbours', options.neighbors ?? 0, MOST_NEIGHBORS);
  return session.readPictures((index, snapshot) => {
    requireImages(snapshot.schema, 'A table of neighbours');
    return updatePictures(index, snapshot, options);
  });
}
