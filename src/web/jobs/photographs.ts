import { constants, copyFileSync, existsSync, lstatSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { importRecords } from '../../exchange/library.js';
import type { Operation } from '../../index.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { NAMES } from '../../reading/names.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { discard, realFileSystem } from '../../store/file-system.js';
import { type Photographs, type PhotographsAdded, SIDECAR, UPLOAD_ROOM } from '../editing-api.js';
import { HttpFailure } from '../failure.js';
import { type JobContext, json } from './messages.js';
import { readBody } from './read-body.js';

const LONGEST_NAME = 60;

/** A name that every system can hold, and that is neither hidden nor a way out of the folder. */
function safeName(name: string): string {
  const plain = name
    .normalize('NFC')
    .replace(/[\p{Cc}<>:"/\\|?*]/gu, '-')
    .replace(/^[. ]+|[. ]+$/g, '');
  const short = [...plain]
    .slice(-LONGEST_NAME)
    .join('')
    .replace(/^[. ]+/, '');
  return short.replace(/^(con|prn|aux|nul|com\d|lpt\d|schema)(?=\.|$)/i, '$1_') || 'pictures';
}

/** An import ends what it says with the flags that would change it, and the app has none. */
function withoutFlags(text: string): string {
  const [first, ...later] = text.replace(/; if so, use --\S+ \S+\./, '.').split(/(?<=[.?])(?= [A-Z])/);
  return first + later.filter((sentence) => !/ (?:use|with|in) --[a-z]/.test(sentence)).join('');
}

function photographsIn(body: Uint8Array): Photographs {
  const example = '{"folder": "trip", "files": [{"key": "…", "path": "a.jpg"}]}';
  const { folder, files } = readBody(body, example) as Partial<Photographs>;
  const isFile = (one: Photographs['files'][number]) =>
    /^[\da-f]{24}$/.test(one?.key) &&
    typeof one.path === 'string' &&
    (hasPictureExtension(one.path) || SIDECAR.test(one.path));
  if (typeof folder === 'string' && Array.isArray(files) && files.length <= UPLOAD_ROOM.files && files.every(isFile)) {
    return { folder, files };
  }
  throw new QdbError('usage', `The body must name uploaded pictures and their sidecars, as ${example} does.`);
}

/** The first folder of that name, or of that name and a number, in which no other file or link is in the way. */
function folderFor(relation: string, name: string, files: ReadonlyMap<string, string>): string {
  const kindAt = (path: string) => lstatSync(join(relation, path), { throwIfNoEntry: false });
  const isFolderOrFree = (path: string): boolean =>
    path === '.' || (isFolderOrFree(dirname(path)) && (kindAt(path)?.isDirectory() ?? true));
  if (!isFolderOrFree(NAMES.uploads)) throw new QdbError('io', `${NAMES.uploads} must be a real folder. Move it away.`);
  const canHold = (path: string, source: string) =>
    isFolderOrFree(dirname(path)) &&
    (!kindAt(path) || (kindAt(path)!.isFile() && readFileSync(join(relation, path)).equals(readFileSync(source))));
  for (let number = 1; ; number++) {
    const folder = `${NAMES.uploads}/${name}${number === 1 ? '' : `-${number}`}`;
    if ([...files].every(([path, source]) => canHold(`${folder}/${path}`, source))) return folder;
  }
}

/**
 * Keeps uploaded pictures under their own names, beside their sidecars, and imports them in one operation. The same
 * files get the same paths again, which the import then passes over, so it is safe to repeat.
 */
export async function addPhotographs(
  { relation, keepAlive }: JobContext,
  asked: { body: Uint8Array; uploads: string },
) {
  const given = photographsIn(asked.body);
  const files = new Map<string, string>();
  const taken = new Set<string>();
  for (const { key, path } of given.files) {
    let safe = path.split('/').map(safeName).join('/');
    while (taken.size === taken.add(safe.toLowerCase()).size) safe = safe.replace(/(?=\.[^./]*$)|$/, '_');
    files.set(safe, join(asked.uploads, key));
  }
  if (![...files.keys()].some(hasPictureExtension)) throw new QdbError('usage', 'There is no picture among the files.');
  if (![...files.values()].every(existsSync)) {
    throw new HttpFailure(409, { code: 'conflict', message: 'An uploaded file is no longer here. Try again.' });
  }
  const folder = folderFor(relation.folder, safeName(given.folder), files);
  const placeOf = (path: string) => join(relation.folder, folder, path);
  const made: string[] = [];
  let operation: number | undefined;
  try {
    for (const [path, source] of [...files].filter(([path]) => !existsSync(placeOf(path)))) {
      mkdirSync(dirname(placeOf(path)), { recursive: true });
      made.push(path);
      copyFileSync(source, placeOf(path), constants.COPYFILE_EXCL);
      realFileSystem.sync(placeOf(path));
      keepAlive();
    }
    const { added, unchanged, notes } = await importRecords(
      relation.folder,
      [...files.keys()].filter(hasPictureExtension).map(placeOf),
      {
        origin: relation[INTERNAL].origin,
        onProgress: keepAlive,
        onOperation: (made: Operation) => (operation = made.operation),
      },
    );
    const shown = notes.map((note) => withoutFlags(note.replaceAll(placeOf('/'), '')));
    return json<PhotographsAdded>({ added, unchanged, folder, notes: shown, operation });
  } catch (error) {
    // After a failure of the disk the records may be there all the same, and need their pictures.
    if (!(error instanceof QdbError) || error.code === 'io') throw error;
    for (const path of made) {
      discard(placeOf(path));
      for (let at = dirname(`${folder}/${path}`); at !== '.'; at = dirname(at))
        unlessRefused(() => rmdirSync(join(relation.folder, at)));
    }
    throw new QdbError(error.code, withoutFlags(error.message.replaceAll(placeOf('/'), '')));
  }
}
