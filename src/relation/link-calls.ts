import type { Query, QueryInputs } from '../query/context.js';
import { Links } from '../query/links/links.js';
import {
  facetTree,
  familyOf,
  linkersOf,
  linksTo,
  recordsAt,
  targetOf,
  wholeRecordsAt,
} from '../query/links/look-ups.js';
import type { Reader } from '../query/reader.js';

export type { FacetNode, LinkedRecord, Linker, LinkingRecords, LinkTarget } from '../query/links/look-ups.js';

/**
 * What the faces ask about links. All of it goes through the relation's resolver. A `link` is a name such as `Maker`,
 * `Loan.Borrower` or, through another link, `Maker.Teacher`.
 */
export class LinkCalls {
  constructor(private readonly reader: Reader) {}

  #read<Result>(task: (links: Links) => Promise<Result>): Promise<Result> {
    return this.reader.read((snapshot) => task(new Links(this.reader.querySource(snapshot))));
  }

  /** The relation that a link leads to, or a sentence on why it cannot be followed. */
  target(link: string) {
    return this.#read((links) => targetOf(links, link));
  }

  /** The number, key and title that each key leads to; undefined where it leads nowhere. */
  titles(link: string, keys: readonly string[]) {
    return this.#read((links) => recordsAt(links, link, keys));
  }

  /** As `titles`, each with the whole `record`. */
  records(link: string, keys: readonly string[]) {
    return this.#read((links) => wholeRecordsAt(links, link, keys));
  }

  /** All of this relation's own values of a unique attribute, with their titles. */
  async keyDirectory(key: string) {
    const { keyDirectoryOf } = await import('./links/keys.js');
    return this.reader.read((snapshot) => keyDirectoryOf(this.reader, snapshot, snapshot.schema.find(key)[0]!));
  }

  /** The links that lead here, from this relation and from those in the same folder. */
  linkers() {
    return this.#read(linkersOf);
  }

  /** Who links to any of these records: for each link, how many do, and the first `limit` of them. */
  linksTo(ids: readonly number[], limit = Number.POSITIVE_INFINITY) {
    return this.#read((links) => linksTo(links, ids, limit));
  }

  /** A record's ancestors and its first `limit` children, by `role "parent"`. */
  family(id: number, limit = Number.POSITIVE_INFINITY) {
    return this.#read((links) => familyOf(links, id, limit));
  }

  /** What a query's records link to, as a tree. A term's count is that of `Link(under:key)` among them. */
  facetTree(query: Query, link: string, inputs: QueryInputs = {}) {
    return this.reader.ask(query, { ...inputs, limit: 0 }, (answer) => facetTree(answer, link));
  }
}
