import { useEffect } from 'preact/hooks';
import type { Catalog } from './catalog.js';
import { go } from './router.js';

let dropped: FileSystemEntry[] = [];

/** What was last dropped, once. */
export function takeDroppedFolders(): FileSystemEntry[] {
  return dropped.splice(0);
}

/** A folder that is dropped on any page leads to the one that makes records of its pictures. */
export function useFolderDrop(catalog: Catalog | undefined): void {
  useEffect(() => {
    if (!catalog?.canWrite || !catalog.hasPictures) return;
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    const onDrop = (event: DragEvent) => {
      const entries = [...(event.dataTransfer?.items ?? [])].flatMap((item) => item.webkitGetAsEntry() ?? []);
      if (!entries.some(({ isDirectory }) => isDirectory)) return;
      event.preventDefault();
      event.stopPropagation();
      dropped = entries;
      go(catalog.page('/photographs'));
    };
    addEventListener(
      'dragover',
      (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
      options,
    );
    addEventListener('drop', onDrop, options);
    return () => listening.abort();
  }, [catalog]);
}
