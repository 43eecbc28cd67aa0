import { createReadStream, createWriteStream, existsSync, mkdtempSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { NAMES, SITE_MARK } from '../../reading/names.js';
import { decodeFile } from '../../records/encoding.js';
import { naturalKey } from '../../schema/words.js';
import { discard, fileIdentity } from '../../store/file-system.js';
import type { ImportOptions, ImportSource } from '../import-options.js';
import type { Source } from '../incoming.js';
import { detectFormat, READERS } from './import-formats.js';
import { InputFile } from './input-file.js';
import { sidecarFinder } from './sidecars.js';

/** Folders of thumbnails that file servers and archivers leave among pictures. */
const CLUTTER = ['**/@eaDir/**', '**/__MACOSX/**', '**/node_modules/**'];

function inNaturalOrder(paths: string[]): string[] {
  const keyed = paths.map((path) => ({ path, key: `${naturalKey(path)}\0${path}` }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ path }) => path);
}

async function filesMatching(pattern: string, folder?: string): Promise<string[]> {
  const { default: glob } = await import('fast-glob');
  // Following links to folders could go round in circles, so only those to files are followed, below.
  const options = {
    cwd: folder,
    caseSensitiveMatch: false,
    followSymbolicLinks: false,
    onlyFiles: false,
    ignore: CLUTTER,
  };
  const found = await glob(process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern, options);
  const paths = found.map((path) => (folder ? join(folder, path) : path));
  return inNaturalOrder(paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()));
}

async function filesOfGlob(pattern: string): Promise<string[]> {
  if (!/[*?[{]/.test(pattern)) throw new QdbError('not-found', `There is no file or folder ${pattern}.`);
  const paths = await filesMatching(pattern);
  if (paths.length === 0) throw new QdbError('not-found', `No file matches ${pattern}.`);
  return paths;
}

function isSidecar(path: string): boolean {
  return /\.xmp$/i.test(path) || hasPictureExtension(path.replace(/\.txt$/i, ''));
}

/** All that an import reads. */
export class Sources {
  readonly readers: { readonly read: Source; readonly file: InputFile | undefined }[] = [];
  readonly pictures: string[] = [];
  readonly notes = new Set<string>();
  /** The Schema that came with classic records. */
  schema: { readonly text: string; readonly file: string } | undefined;
  #spool: string | undefined;

  constructor(
    private readonly options: ImportOptions,
    private readonly relationFolder: string,
  ) {}

  async add(given: readonly ImportSource[]): Promise<void> {
    const files: string[] = [];
    const inFolders: string[] = [];
    let folderOfOthers: string | undefined;
    for (const source of given) {
      if (typeof source !== 'string') await this.#addStream(source, 'input');
      else if (source === '-') await this.#addStream(process.stdin, 'standard input');
      else {
        const stats = statSync(source, { throwIfNoEntry: false });
        if (!stats) for (const path of await filesOfGlob(source)) files.push(path);
        else if (stats.isFile()) files.push(source);
        else if (!stats.isDirectory()) await this.#addStream(createReadStream(source), source);
        else if (this.#isClassic(source)) await this.#addClassicFolder(source);
        else {
          folderOfOthers ??= source;
          for (const path of await this.#filesIn(source)) inFolders.push(path);
        }
      }
    }
    const all = [...files, ...inFolders];
    if (all.some(hasPictureExtension) && !this.options.format) return this.#addPictures(all);
    if (folderOfOthers !== undefined) {
      const wayOut = `To import other files, name them, as in '${join(folderOfOthers, '*.csv')}'.`;
      throw new QdbError('not-found', `There are no pictures in ${folderOfOthers}, and no Schema of Qddb. ${wayOut}`);
    }
    for (const path of files) await this.#addFile(new InputFile(path));
  }

  /** The pictures of a published site are copies, which go with a later publishing. */
  async #filesIn(folder: string): Promise<string[]> {
    const paths = await filesMatching('**', folder);
    const above = new Set<string>();
    for (const path of paths) {
      for (let one = dirname(path); !above.has(one) && resolve(one) !== resolve(folder); one = dirname(one))
        above.add(one);
    }
    const sites = [...above].filter((one) => existsSync(join(one, SITE_MARK)));
    for (const site of sites) this.notes.add(`Passed over ${site}, which "qdb publish" made.`);
    return paths.filter((path) => !sites.some((site) => path.startsWith(site + sep)));
  }

  /** `photos/*` means the pictures there, whatever else a shell puts in for it. */
  #addPictures(paths: readonly string[]): void {
    const own = [NAMES.schema, NAMES.stable, NAMES.changes, NAMES.additions].map((name) =>
      fileIdentity(join(this.relationFolder, name)),
    );
    const hasJson = paths.some((path) => /\.json$/i.test(path));
    const sidecars = new Set(hasJson ? paths.filter(hasPictureExtension).flatMap(sidecarFinder()) : []);
    const others: string[] = [];
    for (const path of paths) {
      if (hasPictureExtension(path)) this.pictures.push(path);
      else if (
        !isSidecar(path) &&
        !sidecars.has(join(path)) &&
        ![path, dirname(path)].some((one) => own.includes(fileIdentity(one)))
      )
        others.push(path);
    }
    if (others.length === 0) return;
    this.notes.add(
      `Left out ${counted(others.length, 'file')}, such as ${others[0]}: not pictures of a kind that can be read.`,
    );
  }

  /** A relation may live in the folder of its pictures. */
  #isClassic(folder: string): boolean {
    return existsSync(join(folder, NAMES.schema)) && fileIdentity(folder) !== fileIdentity(this.relationFolder);
  }

  async #addClassicFolder(folder: string): Promise<void> {
    const { readClassicFolder, stableFileOf } = await import('../formats/qddb/classic-folder.js');
    const file = stableFileOf(folder);
    this.#takeSchema(folder);
    this.readers.push({ file, read: (context) => readClassicFolder(folder, file, context) });
  }

  async #addFile(file: InputFile): Promise<void> {
    const format = this.options.format ?? detectFormat(file, await file.head(), this.notes);
    if (format === 'classic' && existsSync(join(dirname(file.path), NAMES.schema)))
      this.#takeSchema(dirname(file.path));
    const read = await READERS[format]();
    this.readers.push({ file, read: (context) => read(file, context, format) });
  }

  /** Reading takes two passes, so what can be read only once is put into a file. */
  async #addStream(stream: AsyncIterable<Uint8Array>, name: string): Promise<void> {
    this.#spool ??= mkdtempSync(join(tmpdir(), 'qdb-import-'));
    const path = join(this.#spool, String(this.readers.length));
    await pipeline(stream, createWriteStream(path));
    await this.#addFile(new InputFile(path, name, resolve()));
  }

  #takeSchema(folder: string): void {
    const file = join(folder, NAMES.schema);
    const text = decodeFile(readFileSync(file));
    if (this.schema && this.schema.text !== text) {
      throw new QdbError('usage', `${file} differs from ${this.schema.file}. Convert one folder at a time.`);
    }
    this.schema = { text, file };
  }

  close(): void {
    if (this.#spool) discard(this.#spool);
  }
}
