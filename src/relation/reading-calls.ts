import type { QueryNode } from '../../grammar/query-tree.js';
import type { SearchOptions } from '../query/answer.js';
import type { KeyList } from '../query/key-list.js';
import type { Reader } from '../query/reader.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { RecordFile } from './files/record-files.js';
import type { LinkCalls } from './link-calls.js';
import type { ShownPicture } from './pictures/shown-picture.js';

/** `relation[INTERNAL]` gives what qdb's own faces need beyond the public class. The package does not export it. */
export const INTERNAL = Symbol('internal calls');

/** The internal calls that are answered alike from the disk and from a published site. */
export abstract class ReadingCalls {
  readonly #reader: Reader;

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** As the public `keys`, for a query that a program has built. Its errors name no place in a text. */
  keys(query: QueryNode, options: SearchOptions = {}): Promise<KeyList> {
    return this.#reader.ask(query, options, (answer) => answer.keys());
  }

  /** Look-ups along links: targets, who links here, a record's family, a facet as a tree. */
  async links(): Promise<LinkCalls> {
    return new (await import('./link-calls.js')).LinkCalls(this.#reader);
  }

  /** Those of these records that the Schema's `Public` keeps back. */
  abstract keptBack(ids: readonly number[]): Promise<number[]>;

  /** For each of these records, its pictures in the order that `like(#17.2)` counts. */
  abstract pictures(records: readonly StoredRecord[]): Promise<ShownPicture[][]>;

  /** The document that a record names in an attribute of `type file`, at a position counted from 1. */
  abstract file(record: StoredRecord, attribute: string, position: number): Promise<RecordFile>;

  /** The same for every name of one relation's folder. */
  abstract realFolder(folder: string): string;
}
