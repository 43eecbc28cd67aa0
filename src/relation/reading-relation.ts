import type { Hit, SearchOptions } from '../query/answer.js';
import type { QueryInputs } from '../query/context.js';
import type { PlanStep } from '../query/evaluate.js';
import type { FacetValue } from '../query/facets.js';
import type { KeyList } from '../query/key-list.js';
import type { Reader } from '../query/reader.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';
import type { FollowedLink } from './link-targets.js';
import { type Page, type PageOptions, pageOf } from './page.js';
import type { FeatureDescription } from './pictures/info.js';
import type { SampleOptions } from './pictures/sample.js';
import { streamKeys, streamQuery } from './reading.js';
import { INTERNAL, type ReadingCalls } from './reading-calls.js';

/** The half of `Relation` that only asks. It is portable, and so serves a published site in the browser too. */
export abstract class ReadingRelation {
  readonly #reader: Reader;

  /** @internal */
  protected constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** @internal */
  abstract get [INTERNAL](): ReadingCalls;

  abstract get name(): string;

  /** The absolute path of its folder. On a published site, its name. */
  get folder(): string {
    return this.#reader.folder;
  }

  /** As it was at the latest call. */
  get schema(): Schema {
    return this.#reader.schema;
  }

  /** The records that a query finds, in order. An empty query finds all. */
  search(query = '', options: SearchOptions = {}): Promise<Hit[]> {
    return this.#reader.ask(query, options, (answer) => answer.hits());
  }

  /** As `search`, one hit at a time, for results too large to hold. */
  stream(query = '', options: SearchOptions = {}): AsyncIterable<Hit> {
    return streamQuery(this.#reader, query, options);
  }

  /** Hits, their total and facets in one go, as a page of results needs them. */
  page(query = '', options: PageOptions = {}): Promise<Page> {
    return this.#reader.ask(query, options, (answer) => pageOf(answer, options));
  }

  /** How many records a query holds for. It reads none of them. */
  count(query = '', inputs: QueryInputs = {}): Promise<number> {
    return this.#reader.ask(query, inputs, (answer) => answer.total);
  }

  /** The numbers of the hits that `search` would give, to combine with others or to `read`. */
  keys(query = '', options: SearchOptions = {}): Promise<KeyList> {
    return this.#reader.ask(query, options, (answer) => answer.keys());
  }

  /** The records of a key list, in its order, passing over those that are no longer there. */
  read(keys: KeyList): AsyncIterable<Hit> {
    return streamKeys(this.#reader, keys);
  }

  /** The record of that number, if there is one. */
  get(id: number): Promise<StoredRecord | undefined> {
    return this.#reader.read((snapshot) => snapshot.get(id));
  }

  /**
   * For each of these records, what its values of a link lead to. All are looked up at once.
   *
   * @example
   * const [makers] = await works.follow(await works.search('harbour'), 'Maker');
   */
  async follow(records: readonly StoredRecord[], link: string): Promise<FollowedLink[][]> {
    return (await import('./link-targets.js')).follow(this.#reader, records, link);
  }

  /** The values of an attribute among a query's records, the most frequent first. */
  facet(
    query: string,
    attribute: string,
    options: QueryInputs & Pick<SearchOptions, 'limit'> = {},
  ): Promise<FacetValue[]> {
    return this.#reader.ask(query, { ...options, limit: 0 }, (answer) => answer.facet(attribute, options.limit));
  }

  /** Runs a query, and gives its plan with the size of each key list. */
  explain(query: string, inputs: QueryInputs = {}): Promise<PlanStep> {
    return this.#reader.explainQuery(query, inputs);
  }

  /** Some of a query's records, with pictures as different as can be, the most typical first: somewhere to start. */
  async sample(query = '', options: SampleOptions = {}): Promise<KeyList> {
    return (await import('./pictures/sample.js')).sample(this.#reader, query, options);
  }

  /** The features that a query can name, your own included. */
  async features(): Promise<FeatureDescription[]> {
    return this.#reader.readPictures((await import('./pictures/info.js')).describeFeatures);
  }

  /** Frees what it keeps in memory; a later call reads that again. It holds no file open between calls. */
  close(): void {
    this.#reader.close();
  }
}
