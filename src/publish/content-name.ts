import { createHash } from 'node:crypto';

/** A name that tells nothing but the content, and is long enough that no two files of a site share it. */
export function hashOf(content: Uint8Array | Iterable<Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of content instanceof Uint8Array ? [content] : content) hash.update(part);
  return hash.digest('hex').slice(0, 16);
}
