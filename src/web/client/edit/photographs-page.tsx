import { useEffect, useRef, useState } from 'preact/hooks';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import { MIB } from '../../../base/limits.js';
import { counted } from '../../../base/text.js';
import { hasPictureExtension } from '../../../pictures/decode/extensions.js';
import { type Photographs, type PhotographsAdded, SIDECAR, UPLOAD_ROOM } from '../../editing-api.js';
import { announce } from '../history/undo-offer.js';
import { FileButton } from '../parts/file-button.js';
import { FailureNotice } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { takeDroppedFolders } from '../shell/folder-drop.js';
import { LockedPage } from '../shell/locking.js';
import { failureOf, RequestFailure, request, useAction } from '../shell/requests.js';
import { useLeaveGuard, useTitle } from '../shell/router.js';
import { takingDrops } from './file-control.js';
import { sendFile } from './uploads.js';

interface Chosen {
  readonly file: File;
  /** From the folder that was given, with that folder's name. */
  readonly path: string;
}

async function filesUnder(entry: FileSystemEntry): Promise<Chosen[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Chosen[] = [];
  // A reader gives a folder's entries some at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (entries.length === 0) return found;
    for (const inner of entries) found.push(...(await filesUnder(inner)));
  }
}

/** What of the files is sent, and the folder that they all lie in. */
function sorted(chosen: readonly Chosen[]) {
  const visible = chosen
    .filter(({ path }) => !/(^|\/)\./.test(path))
    .sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
  const sent = visible.filter(({ path }) => hasPictureExtension(path) || SIDECAR.test(path));
  const [top, ...below] = sent[0]?.path.split('/') ?? [];
  const folder = below.length > 0 && sent.every(({ path }) => path.startsWith(`${top}/`)) ? top : undefined;
  return {
    folder: folder ?? new Date().toISOString().slice(0, 10),
    files: sent.map(({ file, path }) => ({ file, path: folder ? path.slice(folder.length + 1) : path })),
    pictures: sent.filter(({ path }) => hasPictureExtension(path)).length,
    others: visible.length - sent.length,
    fits: sent.length < UPLOAD_ROOM.files && sent.reduce((sum, { file }) => sum + file.size, 0) <= UPLOAD_ROOM.bytes,
  };
}

function Lines({ title, lines }: { title: string; lines: readonly string[] }) {
  if (lines.length === 0) return null;
  return (
    <section class="notice" aria-label={title}>
      <strong>{title}</strong>
      <ul>
        {lines.map((line, at) => (
          <li key={at}>{line}</li>
        ))}
      </ul>
    </section>
  );
}

/** Makes a record of each picture in a folder, with what its tags say. */
export function PhotographsPage({ address }: { address: URL }) {
  const catalog = useCatalog();
  const [plan, setPlan] = useState<ReturnType<typeof sorted>>();
  const [sent, setSent] = useState(0);
  const [outcome, setOutcome] = useState<PhotographsAdded & { unread: string[] }>();
  const { busy, failure, run } = useAction(plan);
  const isSending = useRef(false);
  const page = useRef<HTMLDivElement>(null);
  useTitle('Add photographs', catalog.name);
  useLeaveGuard(() => isSending.current);
  const choose = (chosen: readonly Chosen[]) => {
    if (isSending.current) return;
    setOutcome(undefined);
    setPlan(sorted(chosen));
  };
  const chooseFiles = (files: File[]) =>
    choose(files.map((file) => ({ file, path: file.webkitRelativePath || file.name })));
  useEffect(() => {
    const entries = takeDroppedFolders();
    if (entries.length > 0) void run(async () => choose((await Promise.all(entries.map(filesUnder))).flat()));
  }, [address]);
  if (!catalog.canWrite) return <LockedPage />;

  const add = async ({ folder, files }: NonNullable<typeof plan>) => {
    const [uploaded, unread] = [[] as Photographs['files'][number][], [] as string[]];
    for (const [at, { file, path }] of files.entries()) {
      if (!page.current?.isConnected) return;
      setSent(at);
      try {
        uploaded.push({ path, key: await sendFile(catalog, file, hasPictureExtension(path)) });
      } catch (error) {
        const { code, message } = failureOf(error);
        if (code !== 'data' && code !== 'limit') throw error;
        unread.push(message);
      }
    }
    setSent(files.length);
    if (!uploaded.some(({ path }) => hasPictureExtension(path))) {
      throw new RequestFailure({ code: 'data', message: unread.join('\n') });
    }
    const added = await request<PhotographsAdded>('POST', catalog.api('/photographs'), { folder, files: uploaded });
    isSending.current = false;
    setOutcome({ ...added, unread });
    setPlan(undefined);
    const message = `${counted(added.added, 'record is', 'records are')} added.`;
    if (page.current?.isConnected) announce(catalog.page('/photographs'), { message, operation: added.operation });
  };
  const start = () =>
    run(() => {
      isSending.current = true;
      return add(plan!).finally(() => (isSending.current = false));
    });
  const [image] = catalog.schema.all.filter(({ type }) => type === 'image');

  return (
    <div ref={page} class="editing photographs" {...takingDrops(chooseFiles)}>
      <h1 class="page-title">Add photographs</h1>
      <div class="drop-place">
        <p>
          Drop a folder here. Each picture in it becomes a record, with the title, date, keywords and other tags that
          its file carries, where the Schema has a place for them.
        </p>
        <div class="actions">
          <FileButton label="Choose a folder" ofFolder onFiles={chooseFiles} />
          <FileButton label="Choose pictures" onFiles={chooseFiles} />
        </div>
      </div>
      {plan && (
        <div class="actions">
          <p role="status">
            Found {counted(plan.pictures, 'picture')}.
            {plan.others > 0 && ` ${counted(plan.others, 'other file is', 'other files are')} left out.`}
            {!plan.fits &&
              ` That is too much at once: the app takes under ${UPLOAD_ROOM.files} files and ${UPLOAD_ROOM.bytes / MIB} MiB. Add it in parts, or by “qdb import”.`}
          </p>
          {plan.pictures > 0 && plan.fits && (
            <button type="button" class="primary" aria-disabled={busy} onClick={start}>
              Add {counted(plan.pictures, 'record')}
            </button>
          )}
        </div>
      )}
      {busy && plan && (
        <label class="waiting">
          {sent < plan.files.length ? `Uploading file ${sent + 1} of ${plan.files.length}` : 'Making the records…'}
          <progress max={plan.files.length} value={sent} />
        </label>
      )}
      <FailureNotice failure={failure} />
      {outcome && (
        <>
          <p>
            The pictures are kept in {outcome.folder}.
            {outcome.unchanged > 0 &&
              ` ${counted(outcome.unchanged, 'picture had a record', 'pictures had records')} already.`}{' '}
            {image && !image.excluded && (
              <a href={catalog.page('', { q: `${image.path}:${quoteForQuery(outcome.folder)}` })}>See their records</a>
            )}
          </p>
          <Lines title="These files were left out" lines={outcome.unread} />
          <Lines title="Notes on the pictures’ tags" lines={outcome.notes} />
        </>
      )}
    </div>
  );
}
