import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { QdbError } from '../../base/errors.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { pathFromRelation } from '../../pictures/stored-path.js';
import type { Attribute } from '../../schema/schema.js';
import type { ImportContext, SourceRecord } from '../incoming.js';
import { isWebAddress } from '../inference/profile.js';
import { Tally } from '../inference/tally.js';

const MOST_TRIED = { paths: 20, subfolders: 200 };

/** A path from another machine, such as `C:\Photos\a.jpg`, by the longest end of it that leads to a file. */
function findByTail(finder: PathFinder, path: string): string | undefined {
  const parts = path.split(/[\\/]+/);
  for (let from = 1; from < parts.length; from++) {
    const found = finder.find(parts.slice(from).join('/'));
    if (found) return found;
  }
  return undefined;
}

/** Respells the paths of one column, which start from wherever its table was, so that they start from the relation. */
export class PicturePaths {
  readonly missing = new Tally();
  readonly #relation: string;
  readonly #fromRelation: (path: string) => string;
  readonly #inRelation: PathFinder;
  readonly #bases = new Map<string, { folder: string; finder: PathFinder }>();

  constructor(
    relation: string,
    private readonly attribute: Attribute,
    private readonly sample: readonly string[],
    private readonly context: ImportContext,
  ) {
    this.#relation = resolve(relation);
    this.#fromRelation = pathFromRelation(this.#relation);
    this.#inRelation = new PathFinder(this.#relation);
  }

  stored(text: string, record: SourceRecord): string {
    if (record.origin.kind === 'pictures') return this.#fromRelation(text);
    const { folder, finder } = this.#baseFor(record);
    const found = isWebAddress(text) ? undefined : finder.find(text);
    if (!found && this.#inRelation.find(text)) return text;
    const moved = !found && this.context.options.pictures !== undefined && findByTail(finder, text);
    if (moved) return this.#fromRelation(moved);
    if (!found) this.missing.add(text, record);
    const isRelative = !isAbsolute(text) && !/^[a-z]+:|^\\\\/i.test(text);
    const looksLikePath = this.attribute.type === 'file' ? /\.[a-z]\w{1,4}$/i.test(text) : hasPictureExtension(text);
    if (!isRelative || folder === this.#relation || !(found || looksLikePath)) return text;
    const path = found ?? resolve(folder, text.replaceAll('\\', '/'));
    if (this.#inRelation.find(text) === path) return text;
    this.context.notes.add(
      `The paths in ${this.attribute.path} started from ${relative('.', folder) || 'here'}, and now start from the relation.`,
    );
    return this.#fromRelation(path);
  }

  #baseFor({ origin }: SourceRecord): { folder: string; finder: PathFinder } {
    if (!this.#bases.has(origin.folder)) {
      const folder = this.#findBase(origin.folder);
      this.#bases.set(origin.folder, { folder, finder: new PathFinder(folder) });
    }
    return this.#bases.get(origin.folder)!;
  }

  /** The folder from which most of the sampled paths lead to a file; the relation, if none does. */
  #findBase(tableFolder: string): string {
    const { pictures } = this.context.options;
    if (pictures !== undefined && !existsSync(pictures))
      throw new QdbError('not-found', `There is no folder ${pictures}.`);
    if (pictures !== undefined) return resolve(pictures);
    const step = Math.ceil(this.sample.length / MOST_TRIED.paths);
    const paths = this.sample.filter((path, at) => at % step === 0 && !isAbsolute(path));
    const best = (folders: string[]) => {
      const counts = folders
        .map((folder) => new PathFinder(folder))
        .map((finder) => paths.filter((path) => finder.find(path)).length);
      return Math.max(0, ...counts) > 0 ? folders[counts.indexOf(Math.max(...counts))] : undefined;
    };
    const subfolders = () =>
      readdirSync(tableFolder, { withFileTypes: true })
        .filter((entry) => !entry.isFile() && !entry.name.startsWith('.'))
        .slice(0, MOST_TRIED.subfolders)
        .map(({ name }) => join(tableFolder, name));
    return (
      best([tableFolder, this.#relation, resolve()]) ?? best([...subfolders(), dirname(tableFolder)]) ?? this.#relation
    );
  }
}
