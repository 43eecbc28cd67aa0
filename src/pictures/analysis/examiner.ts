import { systemCode } from '../../base/errors.js';
import { explainFailure } from '../decode/failures.js';
import { fileAndPage } from '../decode/page-source.js';
import { countPages } from '../decode/tiff-pages.js';
import type { TabledFeature } from '../known-features.js';
import { PathFinder } from '../path-finder.js';
import { geometryOf, maskName, type Source, sourceName } from '../record-pictures.js';
import type { FileFacts } from '../tables/file-table.js';
import { type Key, NO_KEY } from '../tables/key-index.js';
import type { PictureTables } from '../tables/picture-tables.js';
import { type Content, readContent } from './content.js';
import { type Extraction, extract, type Runner } from './extract.js';
import {
  describeAbsence,
  describeSource,
  type FoundFiles,
  type KeyedSubject,
  lookFor,
  readSubject,
  type Watch,
} from './source-files.js';

/** The result of analysing one picture. */
export interface Outcome {
  /** The key of its vectors in the tables. */
  readonly key: Key;
  /** For a file's first page: how many it has. */
  readonly pages?: number | undefined;
  /** Set if vectors are lacking. When one of these files or folders changes, the picture is tried again. */
  readonly watch?: readonly Watch[];
  /** What to tell the user, unless it has been told before. */
  readonly problem?: string | undefined;
}

type CountedFiles = FoundFiles & Pick<FileFacts, 'pages'>;

export interface Needs {
  readonly features: readonly TabledFeature[];
  /** Extracted too from a picture that has to be decoded anyway. */
  readonly extras: readonly TabledFeature[];
}

/** Finds, hashes and decodes a picture, and stores its vectors. It skips each step whose result the tables have. */
export class Examiner {
  readonly #finder: PathFinder;
  readonly #inProgress = new Map<Key, Promise<Extraction>>();
  /** The files whose later pages have been asked for, so that each is hashed once and not once a page. */
  readonly #paged = new Map<string, Promise<Content>>();

  /** A `thorough` one checks every file on disk, and tries failed pictures again. */
  constructor(
    private readonly tables: PictureTables,
    folder: string,
    private readonly thorough: boolean,
  ) {
    this.#finder = new PathFinder(folder);
  }

  /** The outcome if the tables know it, and otherwise the files that have to be read. */
  recall(source: Source, needs: Needs): Outcome | FoundFiles {
    const name = sourceName(source);
    const facts = this.tables.files.get(name);
    const key = facts?.content ?? NO_KEY;
    const pages = facts?.pages ?? 0;
    const complete = key !== NO_KEY && this.#lacking(key, needs.features).length === 0;
    if (complete && pages > 0 && !this.thorough) return { key, pages };
    const seen = lookFor(this.#finder, source);
    if ('missing' in seen) {
      this.tables.files.set(name, {
        content: key,
        stamp: facts?.stamp ?? 0n,
        size: facts?.size ?? 0,
        state: 'missing',
        pages,
      });
      const problem = this.#shouldReport(facts, 'missing') ? describeAbsence(seen) : undefined;
      return { key, pages, watch: [seen.watch], problem };
    }
    if (seen.stamp === 0n || seen.stamp !== facts?.stamp || pages === 0) return seen;
    if (facts.state === 'unreadable' && !this.thorough) return { key, pages, watch: seen.files };
    return complete && facts.state === 'sound' ? { key, pages } : seen;
  }

  async examine(source: Source, needs: Needs, runner: Runner): Promise<Outcome> {
    const seen = this.recall(source, needs);
    if ('key' in seen) return seen;
    let subject: KeyedSubject;
    let pages = 1;
    try {
      subject = await readSubject(source, seen, source.page ? this.#readOnce(runner) : runner.read);
      if (!source.page && !source.region) pages = countPages(fileAndPage(subject.source).file);
    } catch (error) {
      if (!systemCode(error)) throw error;
      // The content may be what it was, and the next try may work with no change to the file.
      const { content = NO_KEY, pages = 1 } = this.tables.files.get(sourceName(source)) ?? {};
      const files = seen.files.map((file) => ({ ...file, mark: '' }));
      return this.#fail(
        source,
        { files, stamp: 0n, pages },
        content,
        explainFailure(describeSource(source), error).message,
      );
    }
    const { key, maskKey } = subject;
    if (maskKey) {
      const facts = { content: maskKey, stamp: 0n, size: seen.files[1]!.size, state: 'sound', pages: 1 } as const;
      this.tables.files.set(maskName(geometryOf(source.region!)), facts);
    }
    const { decoded = true, problem } = (await this.#extractOnce(subject, needs, runner)) ?? {};
    if (!decoded) return this.#fail(source, { ...seen, pages }, NO_KEY, problem!);
    this.#note(source, { ...seen, pages }, key, 'sound');
    // A fault in a user's feature is not the file's, and may be mended at any time.
    return problem === undefined ? { key, pages } : { key, pages, problem, watch: [{ path: '', mark: '' }] };
  }

  #readOnce({ read = readContent }: Runner): typeof readContent {
    return (path, size) => {
      const content = this.#paged.get(path) ?? read(path, size).then(({ key }) => ({ key, source: path }));
      this.#paged.set(path, content);
      return content;
    };
  }

  async #extractOnce(subject: KeyedSubject, needs: Needs, runner: Runner): Promise<Extraction | undefined> {
    const { key } = subject;
    while (this.#inProgress.has(key)) await this.#inProgress.get(key);
    if (this.#lacking(key, needs.features).length === 0) return undefined;
    const extraction = extract(subject, this.#lacking(key, [...needs.features, ...needs.extras]), runner)
      .then((done) => {
        for (const [feature, vector] of done.vectors) this.tables.vectors(feature).add(key, vector);
        return done;
      })
      .finally(() => this.#inProgress.delete(key));
    this.#inProgress.set(key, extraction);
    return extraction;
  }

  #lacking(key: Key, features: readonly TabledFeature[]): TabledFeature[] {
    return features.filter((feature) => !this.tables.vectors(feature).has(key));
  }

  #shouldReport(facts: FileFacts | undefined, state: FileFacts['state']): boolean {
    return this.thorough || facts?.state !== state;
  }

  #fail(source: Source, seen: CountedFiles, key: Key, problem: string): Outcome {
    const earlier = this.tables.files.get(sourceName(source));
    this.#note(source, seen, key, 'unreadable');
    const isNews = this.#shouldReport(earlier, 'unreadable');
    return { key, pages: seen.pages, watch: seen.files, problem: isNews ? problem : undefined };
  }

  #note(source: Source, { files, stamp, pages }: CountedFiles, content: Key, state: FileFacts['state']): void {
    this.tables.files.set(sourceName(source), { content, stamp, size: files[0]!.size, state, pages });
  }
}
