import { accessSync, constants, existsSync, lstatSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, QdbError, systemCode } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import { uniqueName } from '../base/unique-name.js';
import {
  contentMark,
  DECISION_FILE,
  type Decision,
  decisionPath,
  draftPath,
  folderBeside,
  isPlainName,
  readJournal,
  type Step,
  unfinishedSteps,
} from '../reading/journal.js';
import { NAMES } from '../reading/names.js';
import { markOfContent } from '../reading/stamp.js';
import { TextChanged } from '../reading/storage.js';
import { accessOf } from './access.js';
import { disk } from './disk.js';
import { discard, type FileSystem } from './file-system.js';
import { type Impatience, isLockFile, takeLock } from './lock.js';
import { hideFromGit, makeWorkFolder, realName, refuseLink } from './work-folder.js';

export interface FileWrite {
  /** Within the relation. */
  readonly name: string;
  /** Absent to remove the file. */
  readonly content?: Iterable<Uint8Array>;
  /** `markOfContent` of the file as it was read. */
  readonly expected: string;
  /** With this, the other writes go ahead if this one cannot be drafted. */
  readonly onFailure?: (error: unknown) => void;
}

/** One relation's part of a write, with the arguments of `Writer.commit`. */
export interface Commit {
  readonly writer: Writer;
  readonly writes: readonly FileWrite[];
  readonly isAsRead: () => boolean;
}

/** The right to change a relation's text, held by one writer at a time. docs/write-protocol.md says how. */
export class Writer {
  readonly #work: string;
  #release: (() => void) | undefined;
  /** Whether the step by which its own write took effect is known to be on the disk. */
  #isConfirmed = false;

  private constructor(
    readonly folder: string,
    readonly files: FileSystem,
    private readonly reporter: Reporter,
  ) {
    this.#work = join(folder, NAMES.work);
  }

  /** Waits for the lock, and finishes or clears away whatever a writer that died has left. */
  static async begin(
    folder: string,
    files: FileSystem,
    reporter: Reporter,
    givesUp = false,
    isImpatient?: Impatience,
  ): Promise<Writer> {
    const writer = new Writer(folder, files, reporter);
    makeWorkFolder(writer.#work, files);
    writer.#release = await takeLock(writer.#work, files, reporter, givesUp, isImpatient);
    try {
      hideFromGit(writer.#work, files);
      writer.#recover(true);
      return writer;
    } catch (error) {
      writer.#release();
      throw error;
    }
  }

  /** A file in the work folder that lasts until this writer ends. */
  scratchFile(parts: Iterable<Uint8Array>): string {
    const path = draftPath(this.folder, uniqueName());
    this.files.create(path, parts);
    return path;
  }

  /**
   * Makes all the writes or none, durably. At least one must have content. `isAsRead` is asked last thing
   * before they take effect; if it says no, or a file was edited, `TextChanged` is thrown and nothing is done.
   */
  commit(writes: readonly FileWrite[], isAsRead: () => boolean): void {
    const [first] = this.#prepare(writes);
    if (!isAsRead() || !this.#apply(first)) throw new TextChanged();
    this.#confirm(dirname(this.#path(first.name)));
  }

  /**
   * As `commit`, for relations of one folder: all of them change, or none. Each has a journal of its own that waits for
   * one file in the first relation, so whoever finishes such a write after a crash writes to one relation only.
   */
  static commitTogether(parts: readonly Commit[]): void {
    const [{ writer: leader, writes, isAsRead }, ...others] = parts as [Commit, ...Commit[]];
    if (others.length === 0) {
      leader.commit(writes, isAsRead);
      return;
    }
    const file = `decided.${uniqueName()}`;
    const journals = parts.map(({ writer, writes }) =>
      writer.#prepare(writes, { file, relation: writer === leader ? undefined : realName(leader.folder) }),
    );
    const draft = leader.scratchFile([
      Buffer.from(JSON.stringify(others.map(({ writer }) => realName(writer.folder)))),
    ]);
    leader.files.sync(draft);
    const isUntouched = ({ writer, isAsRead }: Commit, at: number) =>
      isAsRead() && journals[at]!.every(({ name, expected }) => contentMark(disk, writer.#path(name)) === expected);
    leader.files.rename(draft, draftPath(leader.folder, file), () => {
      if (!parts.every(isUntouched)) throw new TextChanged();
    });
    leader.#confirm(leader.#work);
    for (const { writer } of others) writer.#isConfirmed = true;
  }

  /** Puts the drafts on the disk, and the journal if one is needed. */
  #prepare(writes: readonly FileWrite[], decidedBy?: Decision): [Step, ...Step[]] {
    const { files } = this;
    const [first, ...rest] = [...writes]
      .sort((a, b) => Number(!a.content) - Number(!b.content))
      .flatMap((write) => {
        try {
          return this.#draft(write);
        } catch (error) {
          if (!write.onFailure || error instanceof TextChanged) throw error;
          write.onFailure(error);
          return [];
        }
      }) as [Step, ...Step[]];
    const needsJournal = rest.length > 0 || decidedBy !== undefined;
    if (needsJournal) {
      // A journal without its first draft means "done", so the drafts' names must reach the disk before it.
      files.sync(this.#work);
      files.create(this.#path(NAMES.journal), [Buffer.from(JSON.stringify([{ ...first, decidedBy }, ...rest]))]);
      files.sync(this.#path(NAMES.journal));
      files.sync(this.#work);
    }
    // The work folder, `Changes/` and `Additions/` may be new, or made by a writer that died before syncing.
    if (needsJournal || dirname(first.name) !== '.') files.sync(this.folder);
    return [first, ...rest];
  }

  /** Syncs the folder of the step by which the write took effect. */
  #confirm(folder: string): void {
    try {
      this.files.sync(folder);
      this.#isConfirmed = true;
    } catch (error) {
      const message = `The change was made, but the disk did not confirm it (${messageOf(error)}).`;
      throw new QdbError('io', `${message} Check the disk, and look at ${this.folder} before trying again.`, {
        cause: error,
      });
    }
  }

  /** Whether another writer is waiting for this one. */
  get isAwaited(): boolean {
    return readdirSync(this.#work).filter(isLockFile).length > 1;
  }

  /** Finishes a write that has taken effect, clears the work folder, and lets the next writer in. */
  end(): void {
    try {
      this.#recover();
    } catch (error) {
      // Readers look through the journal, and the next writer takes up from it.
      if (!systemCode(error)) throw error;
    } finally {
      this.#release?.();
    }
  }

  #path(name: string): string {
    return join(this.folder, name);
  }

  #draft({ name, content, expected: asRead }: FileWrite): Step {
    const target = this.#path(name);
    const parent = dirname(target);
    if (parent !== this.folder) refuseLink(parent);
    refuseLink(target);
    if (!existsSync(parent)) this.files.makeFolder(parent);
    const stats = lstatSync(target, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new QdbError('io', `${target} is a folder, where a file has to be. Move it away.`);
    // Renaming would go through regardless, or fail only when the write has taken effect.
    for (const path of stats ? [parent, target] : [parent]) accessSync(path, constants.W_OK);
    const expected = contentMark(disk, target);
    if (markOfContent(disk.stamp(target)) !== asRead) throw new TextChanged();
    if (!content) return { name, expected };
    const draft = uniqueName();
    const path = draftPath(this.folder, draft);
    this.files.create(path, content, stats && accessOf(stats));
    this.files.sync(path);
    return { name, expected, draft, written: contentMark(disk, path) };
  }

  /** Replaces or removes a file unless it has been edited, and tells whether it did. */
  #apply({ name, draft, expected }: Step): boolean {
    const { files } = this;
    const target = this.#path(name);
    if (contentMark(disk, target) !== expected) return false;
    const source = draft === undefined ? undefined : draftPath(this.folder, draft);
    // The old file is kept under a second name, to catch an editor that saves into it this very moment.
    const old = draftPath(this.folder, uniqueName());
    if (source && expected) this.#linkIfPossible(target, old);
    try {
      // Whoever has the file open, and makes the rename wait, may be an editor that is saving it.
      files.rename(source ?? target, source ? target : old, () => {
        if (contentMark(disk, target) !== expected) throw new TextChanged();
      });
    } catch (error) {
      if (error instanceof TextChanged) return false;
      throw error;
    }
    if (!existsSync(old) || contentMark(disk, old) === expected) return true;
    if (source) files.link(target, source);
    files.rename(old, target);
    return false;
  }

  #linkIfPossible(existing: string, path: string): void {
    try {
      this.files.link(existing, path);
    } catch (error) {
      // FAT and some network drives have no links.
      if (!systemCode(error)) throw error;
    }
  }

  #recover(afterOther = false): void {
    const { files } = this;
    const journal = this.#path(NAMES.journal);
    if (existsSync(journal)) {
      const { all, steps, overtaken } = unfinishedSteps(disk, this.folder);
      const folders = [...new Set(all.map(({ name }) => dirname(this.#path(name))))].filter((folder) =>
        existsSync(folder),
      );
      for (const folder of folders) if (folder !== this.folder) refuseLink(folder);
      // The step that made the write take effect must reach the disk before any that follows from it.
      if (steps.length > 0 && folders[0] && !this.#isConfirmed) files.sync(folders[0]);
      const decision = all[0]?.decidedBy && decisionPath(this.folder, all[0].decidedBy);
      if (decision && !this.#isConfirmed && existsSync(decision)) files.sync(dirname(realpathSync.native(decision)));
      for (const step of [...overtaken, ...steps]) if (!this.#apply(step)) this.#setAside(step);
      for (const folder of folders) files.sync(folder);
      files.remove(journal);
      files.sync(this.#work);
    }
    const litter = readdirSync(this.#work).filter(
      (name) => name !== '.gitignore' && !isLockFile(name) && !isNeededDecision(this.folder, name),
    );
    // The journal must be gone from the disk before its drafts go, and a dead writer may not have seen to that.
    if (afterOther && litter.length > 0) files.sync(this.#work);
    for (const name of litter) discard(join(this.#work, name), files);
  }

  /** An edit by hand got to a file before a write that had already taken effect. Both are kept. */
  #setAside({ name, draft }: Step): void {
    if (draft === undefined || name === NAMES.nextNumber || name === NAMES.historyHead) return;
    const aside = `${this.#path(name)}.unsaved-${draft}`;
    this.files.rename(draftPath(this.folder, draft), aside);
    this.reporter.warn(
      `${this.#path(name)} was edited while it was being written. The edit stands; the other version is ${aside}.`,
    );
  }
}

/** Whether a file of the work folder is a decision for which another relation's journal still waits. */
function isNeededDecision(folder: string, file: string): boolean {
  if (!DECISION_FILE.test(file)) return false;
  try {
    const names: unknown = JSON.parse(readFileSync(draftPath(folder, file), 'utf8'));
    const waits = (name: string) => readJournal(disk, folderBeside(folder, name))[0]?.decidedBy?.file === file;
    return Array.isArray(names) && names.filter(isPlainName).some(waits);
  } catch (error) {
    // What cannot be read just now may still be waiting.
    return !(error instanceof SyntaxError);
  }
}
