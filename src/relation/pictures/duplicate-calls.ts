import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { QdbError, systemCode } from '../../base/errors.js';
import { addTo } from '../../base/group-by.js';
import { decodePicture } from '../../pictures/decode/decode.js';
import { describePage, pageOf } from '../../pictures/decode/page-source.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { headerOf } from '../../pictures/zoom/header.js';
import { realPath } from '../../store/file-system.js';
import type { Session } from '../session.js';
import {
  decisionName,
  differenceTest,
  differentSets,
  markDifferent,
  removedCopies,
  unmarkDifferent,
} from './duplicate-decisions.js';
import { type Duplicate, findDuplicates } from './duplicates.js';
import { type KeepOne, keepOne } from './keep-one.js';

/** What a face needs to deal with duplicates, beyond seeing them. */
export class DuplicateCalls {
  constructor(private readonly session: Session) {}

  readonly nameOf = decisionName;

  async find() {
    const { groups, leftOut, firstLeftOut } = await findDuplicates(this.session, '', {});
    const pictures = [];
    for (const one of firstLeftOut)
      pictures.push({ id: one.id, picture: one.picture, reason: await this.#whyNot(one) });
    const different = differentSets(this.session);
    return { groups, leftOut: { total: leftOut, pictures }, different, areDifferent: differenceTest(different) };
  }

  /** Undefined if it cannot be read. */
  async fileOf({ path, page }: Duplicate) {
    const file = new PathFinder(this.session.folder).find(path);
    try {
      return file ? { ...(await headerOf(file, path, page)).size, bytes: statSync(file).size } : undefined;
    } catch (error) {
      if (error instanceof QdbError || systemCode(error)) return undefined;
      throw error;
    }
  }

  markDifferent(sets: readonly (readonly string[])[]): Promise<void> {
    return markDifferent(this.session, sets);
  }

  unmarkDifferent(sets: readonly (readonly string[])[]): Promise<void> {
    return unmarkDifferent(this.session, sets);
  }

  keepOne(choice: KeepOne): Promise<void> {
    return keepOne(this.session, choice);
  }

  /**
   * The real paths of the removed copies that no record names, and whose picture one still does. `named` has the real
   * paths of the records' files. The copy that was kept may itself have been removed for a third.
   */
  replacedFiles(named: ReadonlySet<string>): Set<string> {
    const finder = new PathFinder(this.session.folder);
    const real = (path: string) => realPath(finder.find(path) ?? resolve(this.session.folder, path));
    const removedFor = new Map<string, string[]>();
    for (const { path, kept } of removedCopies(this.session)) {
      addTo(removedFor, real(kept), real(path));
    }
    const present = new Set(named);
    for (const file of present) for (const copy of removedFor.get(file) ?? []) present.add(copy);
    return new Set([...present].filter((file) => !named.has(file)));
  }

  /** The tables know only that it failed, so it is tried again for the reason. */
  async #whyNot({ path, page }: Duplicate): Promise<string> {
    const [file, name] = [new PathFinder(this.session.folder).find(path), describePage(path, page)];
    if (!file) return `${path}: no such file.`;
    return decodePicture(pageOf(file, page), undefined, name).then(
      () => `${name}: it could not be read at first, but can now. "qdb index" takes it in.`,
      (error: QdbError) => error.message,
    );
  }
}
