import { QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { TextChanged } from '../../reading/storage.js';
import { type Attribute, keyAttribute } from '../../schema/schema.js';
import type { LinkEnd, QuerySource } from '../context.js';
import { Join } from './join.js';

const together = new WeakMap<Snapshot, WeakSet<Snapshot>>();

/** A changed key and its links are written at one instant, so an answer must not have one side from before it. */
async function requireTogether({ reader, snapshot }: QuerySource, later: Snapshot): Promise<void> {
  if (together.get(snapshot)?.has(later)) return;
  if (!(await reader.isCurrent(snapshot))) throw new TextChanged();
  together.set(snapshot, (together.get(snapshot) ?? new WeakSet()).add(later));
}

/** The relations that one answer reaches, each by one snapshot, which is taken when it is first needed. */
export class Links {
  /** Why some link could not be followed at all, a sentence each. The answer is then incomplete. */
  readonly unreached = new Set<string>();
  /** What else the asker should know. */
  readonly warnings = new Set<string>();
  readonly #sources = new Map<string, QuerySource>();

  constructor(readonly home: QuerySource) {
    this.#sources.set(home.reader.folder, home);
  }

  async endAt({ reader }: Pick<QuerySource, 'reader'>, path: string): Promise<LinkEnd | undefined> {
    return path === '.' ? reader : reader.related.open(reader, path);
  }

  /** The relation at a path from another, or why there is none. */
  async open(from: QuerySource, path: string): Promise<QuerySource | string> {
    try {
      const end = await this.endAt(from, path);
      if (!end) return `there is no relation ${quoted(path)} within reach`;
      if (!this.#sources.has(end.folder)) {
        this.home.reader.visited.add(end);
        const snapshot = await end.read((latest) => latest);
        for (const earlier of this.#sources.values()) await requireTogether(earlier, snapshot);
        this.#sources.set(end.folder, end.querySource(snapshot));
      }
      return this.#sources.get(end.folder)!;
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      return `${quoted(path)} cannot be read (${error.message.split('\n')[0]!.replace(/\.$/, '')})`;
    }
  }

  /** A link with its target, or a sentence on why it has none. */
  async tryJoin(from: QuerySource, link: Attribute): Promise<Join | string> {
    const { relation, key: keyName } = link.link!;
    const to = await this.open(from, relation);
    if (typeof to === 'string') return `${link.path} cannot be followed: ${to}.`;
    const key = keyAttribute(to.snapshot.schema, keyName);
    return typeof key === 'string'
      ? `${link.path} cannot be followed: in ${quoted(relation)}, ${key}.`
      : Join.of(from, link, to, key);
  }

  /** As `tryJoin`, and notes that the answer lacks what lies behind a link that cannot be followed. */
  async join(from: QuerySource, link: Attribute): Promise<Join | undefined> {
    const join = await this.tryJoin(from, link);
    if (typeof join !== 'string') return join;
    this.unreached.add(join);
    return undefined;
  }

  /** As `join`, for what asks about the targets themselves, and so has to pass over a broken link. */
  async joinStrictly(from: QuerySource, link: Attribute): Promise<Join | undefined> {
    const join = await this.join(from, link);
    const { count = 0, example = '' } = join?.broken() ?? {};
    if (count > 0) {
      const which = `${count > 1 ? 'such as ' : ''}${quoted(example)}, which ${count > 1 ? 'lead' : 'leads'} nowhere`;
      const wayOut = `"qdb check ${from.shellName}" lists ${count > 1 ? 'them' : 'it'}`;
      this.warnings.add(`The answer passes over ${counted(count, 'link')} of ${link.path}, ${which}; ${wayOut}.`);
    }
    return join;
  }

  /** The links by which a relation leads to another. It has to be read already, at least its Schema. */
  async linksBetween(from: LinkEnd, all: readonly Attribute[], to: LinkEnd): Promise<Attribute[]> {
    const found: Attribute[] = [];
    for (const attribute of all) {
      const end = attribute.link && (await this.endAt({ reader: from }, attribute.link.relation));
      if (end?.folder === to.folder) found.push(attribute);
    }
    return found;
  }

  /** All that it has to tell, a line each. */
  get lines(): string[] {
    return [...Array.from(this.unreached, (why) => `${why} The answer lacks what lies behind it.`), ...this.warnings];
  }
}
