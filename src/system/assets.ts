import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let root: string | undefined;

/** A file that ships in the package, found alike from the source and from a bundle. */
export function packageFile(...path: string[]): string {
  if (root === undefined) {
    root = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(root, 'package.json')) && root !== dirname(root)) root = dirname(root);
  }
  return join(root, ...path);
}

/** The built form of `src/…/NAME.worker.ts`. */
export function workerFile(name: string): string {
  return packageFile('dist', 'workers', `${name}.worker.cjs`);
}
