import { createHash } from 'node:crypto';

/** A name that tells nothing but the content, and is long enough that no two files of a site share it. */
export function hashOf(...parts: Uint8Array[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 16);
}
