// What the routes of thumbnails and those of tiles share.
import type { Parameters } from '../routes/parameters.js';
import { RELATION } from './site.js';

/** For an address whose content cannot change. */
export const FOR_GOOD = 'private, max-age=31536000, immutable';

const PICTURE = `${RELATION}/records/:id/pictures/:picture`;
/** The addresses of a record's picture, and of a page of it. */
export const PICTURES = [PICTURE, `${PICTURE}/pages/:page`];

export type PlaceName = 'id' | 'picture' | 'page';

export function placeOf(given: Parameters<PlaceName>) {
  return { id: given.number('id')!, picture: given.number('picture')!, page: given.number('page') };
}
