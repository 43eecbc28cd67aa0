import { createRequire } from 'node:module';
import { packageFile } from './assets.js';

/** Loads what only `import()` can: a user's own module, or a package that is an ES module only. */
export function importModule<Module = unknown>(specifier: string): Promise<Module> {
  return createRequire(import.meta.url)(packageFile('bin', 'import.js'))(specifier);
}
