import { existsSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, QdbError, systemCode, unlessMissing, unlessRefused } from '../base/errors.js';
import { SITE_MARK } from '../reading/names.js';
import { fileIdentity, realFileSystem, writeAdvice } from '../store/file-system.js';
import { NewFiles } from './new-files.js';
import { DRAFT, requireFitPlace } from './site-place.js';

/** The mark lists the names at the site's top that are qdb's. All else there is the owner's. */
const MARK_HEADING = '# qdb publish makes these, and removes from them whatever it has not just written.';
/** It lies in the site while a run is under way, and so tells of one that was cut off and could say nothing. */
const UNFINISHED = 'UNFINISHED-do-not-upload.txt';

export const notUpToDate = (folder: string) =>
  `${folder} is not up to date, and may hold what has become private. Do not upload it until "qdb publish" has ended well.`;

export interface SiteTally {
  /** Of all that was put, changed or not. */
  files: number;
  bytes: number;
  largest: { readonly path: string; readonly bytes: number };
  written: number;
  removed: number;
}

const isPlainName = (name: string) => /^[^/\\\0\n]+$/.test(name) && !/^(\.\.?|\.git)$/i.test(name);
const asBytes = (content: Uint8Array | string) => (typeof content === 'string' ? Buffer.from(content) : content);
/** Equal for two names that some disk takes for one. */
const blindName = (path: string) => path.normalize('NFC').toLowerCase();

/** The folder of a site, while it is being published. Paths start at its top, and have `/` between their parts. */
export class SiteFolder {
  readonly #tally: SiteTally = { files: 0, bytes: 0, largest: { path: '', bytes: 0 }, written: 0, removed: 0 };
  /** The names at the top that are qdb's, from this run or an earlier one. */
  readonly #own: Set<string>;
  readonly #put = new Set<string>();
  /** For each folder that is ready, whether this run has made it. Nothing needs looking for in such a one. */
  readonly #folders = new Map<string, boolean>();

  /** `relations` are the folders of those that are published. */
  constructor(
    readonly folder: string,
    relations: readonly string[],
  ) {
    requireFitPlace(folder, relations);
    const mark = unlessMissing(() => readFileSync(join(folder, SITE_MARK), 'utf8'));
    this.#own = new Set(mark?.split(/\r?\n/).filter((name) => isPlainName(name) && !name.startsWith('#')));
    if (mark !== undefined) this.#explained(() => this.#markUnfinished());
  }

  /** A file that has this content already is left alone. A visitor gets the old file or the new one, whole. */
  put(path: string, content: Uint8Array | string): void {
    this.#putBy(undefined, path, content);
  }

  /** As `put` for each, and quicker for thousands. */
  async putAll(files: AsyncIterable<readonly [path: string, content: string]>): Promise<void> {
    const newFiles = new NewFiles();
    const explain = (cause: unknown) => Promise.reject(this.#explain(cause));
    try {
      for await (const [path, content] of files) {
        this.#putBy(newFiles, path, content);
        await newFiles.keepUp().catch(explain);
      }
      await newFiles.finish().catch(explain);
    } finally {
      await newFiles.close();
    }
  }

  /** What an earlier run has left at that path, if that is a file. */
  read(path: string): Uint8Array | undefined {
    const file = join(this.folder, path);
    return unlessRefused(() => (lstatSync(file).isFile() ? readFileSync(file) : undefined));
  }

  /** A file at the top that the owner may change or replace: it is written only if there is none, and never removed. */
  offer(name: string, content: Uint8Array | string): void {
    this.#explained(() => {
      if (this.#own.size === 0) this.#writeMark();
      if (!existsSync(join(this.folder, name))) this.#write(name, asBytes(content));
    });
  }

  /** Removes whatever an earlier run has put and this one has not. */
  finish(): SiteTally {
    this.#explained(() => {
      const blind = new Map(Array.from(this.#put, (path) => [blindName(path), path]));
      for (const name of this.#own) if (!this.#sweep(name, blind)) this.#own.delete(name);
      this.#writeMark();
      realFileSystem.remove(join(this.folder, UNFINISHED));
    });
    return this.#tally;
  }

  #putBy(newFiles: NewFiles | undefined, path: string, content: Uint8Array | string): void {
    const parts = path.split('/');
    if (!parts.every(isPlainName)) throw new Error(`${path} cannot be a path in a site`);
    if (this.#put.has(path)) return;
    this.#put.add(path);
    const bytes = asBytes(content);
    const tally = this.#tally;
    tally.files++;
    tally.bytes += bytes.length;
    if (bytes.length > tally.largest.bytes) tally.largest = { path, bytes: bytes.length };
    this.#explained(() => {
      this.#claim(parts[0]!);
      if (this.#write(path, bytes, newFiles)) tally.written++;
    });
  }

  /** The mark is written first, so that a run that is cut off leaves nothing that the next would not remove. */
  #claim(name: string): void {
    if (this.#own.has(name)) return;
    if (existsSync(join(this.folder, name))) {
      const place = join(this.folder, name);
      throw new QdbError('usage', `The site needs the name ${place}, which is yours. Give that another name.`);
    }
    this.#own.add(name);
    this.#writeMark();
  }

  #writeMark(): void {
    this.#write(SITE_MARK, Buffer.from([MARK_HEADING, ...[...this.#own].sort(), ''].join('\n')));
    this.#markUnfinished();
  }

  #markUnfinished(): void {
    this.#write(UNFINISHED, Buffer.from(`${notUpToDate('This site')}\n`));
  }

  /** Tells whether it had to. */
  #write(path: string, bytes: Uint8Array, newFiles?: NewFiles): boolean {
    const file = join(this.folder, path);
    const found = this.#makeFolder(dirname(path)) ? undefined : lstatSync(file, { throwIfNoEntry: false });
    if (found?.isFile() && found.size === bytes.length && readFileSync(file).equals(bytes)) return false;
    if (found?.isDirectory()) realFileSystem.remove(file);
    if (found?.isDirectory() || (!found && path.includes('/'))) {
      // Nothing leads to a new file yet.
      if (newFiles) newFiles.add(file, bytes);
      else realFileSystem.create(file, [bytes]);
      return true;
    }
    const draft = join(this.folder, DRAFT);
    realFileSystem.remove(draft);
    realFileSystem.create(draft, [bytes]);
    realFileSystem.rename(draft, file);
    return true;
  }

  /** A file or a symbolic link in its place is removed, so that nothing is written outside the site. Tells whether it is new. */
  #makeFolder(path: string): boolean {
    let isNew = this.#folders.get(path);
    if (isNew !== undefined) return isNew;
    const folder = join(this.folder, path);
    if (path !== '.') this.#makeFolder(dirname(path));
    isNew = path !== '.' && !lstatSync(folder, { throwIfNoEntry: false })?.isDirectory();
    if (isNew) realFileSystem.remove(folder);
    realFileSystem.makeFolder(folder);
    this.#folders.set(path, isNew);
    return isNew;
  }

  /** Tells whether anything is left at that path. */
  #sweep(path: string, blind: ReadonlyMap<string, string>): boolean {
    if (this.#put.has(path)) return true;
    const file = join(this.folder, path);
    const found = lstatSync(file, { throwIfNoEntry: false });
    if (!found) return false;
    if (found.isDirectory()) {
      if (readdirSync(file).filter((name) => this.#sweep(`${path}/${name}`, blind)).length > 0) return true;
    } else {
      const twin = blind.get(blindName(path));
      if (twin !== undefined && fileIdentity(join(this.folder, twin)) === fileIdentity(file)) return true;
      this.#tally.removed++;
    }
    realFileSystem.remove(file);
    return false;
  }

  #explained(work: () => void): void {
    try {
      work();
    } catch (cause) {
      throw this.#explain(cause);
    }
  }

  #explain(cause: unknown): unknown {
    const code = systemCode(cause);
    if (!code) return cause;
    const message = `Cannot write ${this.folder} (${messageOf(cause)}). ${writeAdvice(code)}, and publish again.`;
    return new QdbError('io', message, { cause });
  }
}
