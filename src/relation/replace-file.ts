import { uniqueName } from '../base/unique-name.js';
import { discard, realFileSystem } from '../store/file-system.js';

/** Writes a file whole or not at all. Unlike a commit, it takes no lock and looks for no edit. */
export function replaceFile(path: string, content: Uint8Array, mode?: number, files = realFileSystem): void {
  const draft = `${path}.${uniqueName()}`;
  try {
    files.create(draft, [content], mode === undefined ? undefined : { mode });
    files.sync(draft);
    files.rename(draft, path);
  } finally {
    discard(draft);
  }
}
