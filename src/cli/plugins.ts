import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, QdbError } from '../base/errors.js';
import type { UserFeature } from '../index.js';
import { importModule } from '../system/import-module.js';
import { OPEN_OPTIONS } from './with-relation.js';

/** Each module's default export is a feature, or a list of them. Only the command line can name one. */
export async function loadPlugins(files: readonly string[]): Promise<void> {
  for (const file of new Set(files.map((file) => resolve(file)))) {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
      throw new QdbError('usage', `There is no plugin ${file}. Name a JavaScript module.`);
    }
    const loaded = await importModule<{ default?: UserFeature | UserFeature[] }>(pathToFileURL(file).href).catch(
      (cause) => {
        const reason = messageOf(cause);
        throw new QdbError('usage', `The plugin ${file} cannot be loaded (${reason}). Try it with "node ${file}".`, {
          cause,
        });
      },
    );
    if (!loaded.default) {
      const expected = 'Expected "export default { name, version, extract, distance }", or a list of such.';
      throw new QdbError('usage', `The plugin ${file} has no default export. ${expected}`);
    }
    OPEN_OPTIONS.features.push(...[loaded.default].flat());
  }
}
