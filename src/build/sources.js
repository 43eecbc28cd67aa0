import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Changes whenever anything that the build reads does. */
export function sourceFingerprint() {
  const sources = ['src', 'grammar'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const name of ['package.json', ...sources.sort()]) {
    if (statSync(join(root, name)).isFile()) hash.update(name).update(readFileSync(join(root, name)));
  }
  return hash.digest('hex');
}

/**
 * @param {string} source
 * @param {string} product which need not exist
 */
export function isNewer(source, product) {
  return statSync(source).mtimeMs > (statSync(product, { throwIfNoEntry: false })?.mtimeMs ?? 0);
}
