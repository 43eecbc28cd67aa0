import { useLayoutEffect, useState } from 'preact/hooks';
import type { Search } from '../browse/search.js';
import { likeText, readLike } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { useAction } from '../shell/requests.js';

/** Searches by a picture file that is dropped or pasted anywhere on the page, or passed to `use`. */
export function useGivenPicture(search: Search) {
  const catalog = useCatalog();
  const { busy, failure, run } = useAction(search.address);
  const [isDragging, setDragging] = useState(false);

  // The query calls the file by its own name, so the same text works in a shell in the file's folder.
  const use = (file: File) =>
    run(async () => {
      const { key } = await catalog.upload(file);
      const q = likeText({ subject: file.name, isFile: true, weights: readLike(search.pictureTerm)?.weights });
      search.go({ q, upload: `${key}:${file.name}`, sort: undefined, tool: undefined });
    });

  useLayoutEffect(() => {
    if (!catalog.hasPictures) return;
    const listening = new AbortController();
    const { signal } = listening;
    const take = (event: Event, data: DataTransfer | null) => {
      setDragging(false);
      if (!data?.files[0]) return;
      event.preventDefault();
      use(data.files[0]);
    };
    const onDragOver = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(true);
    };
    // Office programs put a picture of the copied text beside the text.
    const onPaste = (event: ClipboardEvent) =>
      (event.target instanceof HTMLInputElement && event.clipboardData?.getData('text/plain')) ||
      take(event, event.clipboardData);
    addEventListener('dragover', onDragOver, { signal });
    addEventListener('dragleave', (event) => event.relatedTarget || setDragging(false), { signal });
    addEventListener('drop', (event) => take(event, event.dataTransfer), { signal });
    addEventListener('paste', onPaste, { signal });
    return () => listening.abort();
  }, [search]);

  return { use, busy, failure, isDragging };
}
