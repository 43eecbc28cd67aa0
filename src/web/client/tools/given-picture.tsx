import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Search } from '../browse/search.js';
import { FailureNotice } from '../parts/notices.js';
import { type ExampleVerb, likeText, withExample } from '../query/like.js';
import { loadParser } from '../query/parser.js';
import { useCatalog } from '../shell/catalog.js';
import { useAction } from '../shell/requests.js';
import { go } from '../shell/router.js';

/** An uploaded picture. The query calls it by its own name, so the same text works in a shell in the file's folder. */
interface GivenPicture {
  readonly name: string;
  /** As the address has it. */
  readonly upload: string;
}

/** Uploads a picture file that is dropped or pasted anywhere on the page, or passed to `use`. */
export function useGivenPicture(address: URL, onPicture: (picture: GivenPicture) => void) {
  const catalog = useCatalog();
  const { busy, failure, run } = useAction(address);
  const [isDragging, setDragging] = useState(false);
  // More may have been typed by the time that the upload ends.
  const latest = useRef(onPicture);
  latest.current = onPicture;

  const use = (file: File) =>
    run(async () => {
      const [{ key }] = await Promise.all([catalog.upload(file), loadParser()]);
      latest.current({ name: file.name, upload: `${key}:${file.name}` });
    });

  useLayoutEffect(() => {
    if (!catalog.hasPictures || catalog.isPublished) return;
    const listening = new AbortController();
    const { signal } = listening;
    const take = (event: Event, data: DataTransfer | null) => {
      setDragging(false);
      if (!data?.files[0] || event.defaultPrevented) return;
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
    addEventListener('drop', () => setDragging(false), { signal, capture: true });
    addEventListener('drop', (event) => take(event, event.dataTransfer), { signal });
    addEventListener('paste', onPaste, { signal });
    return () => listening.abort();
  }, [catalog]);

  return { use, busy, failure, isDragging };
}

/** The picture becomes the example of that term. Its other settings stay, and so do all other terms. */
export function searchByFile(search: Search, verb: ExampleVerb, { name, upload }: GivenPicture): void {
  search.go({ ...search.asking(withExample(search.query, verb, { subject: name, isFile: true })), upload, tool: verb });
}

export function GivenPictureNotices({ given, verb }: { given: ReturnType<typeof useGivenPicture>; verb: ExampleVerb }) {
  return (
    <>
      <FailureNotice failure={given.failure} />
      {given.isDragging && (
        <p class="drop-veil">Drop the picture to find {verb === 'like' ? 'similar ones' : 'where it is from'}</p>
      )}
    </>
  );
}

/** For a page that has no query: a picture that is dropped on it starts a search. */
export function SearchByDrop({ address }: { address: URL }) {
  const catalog = useCatalog();
  const given = useGivenPicture(address, ({ name, upload }) =>
    go(catalog.page('', { q: likeText({ subject: name, isFile: true }), upload })),
  );
  return <GivenPictureNotices given={given} verb="like" />;
}
