import type { QueryNode, Span } from '../../grammar/query-tree.js';
import { QdbError } from '../base/errors.js';
import { pointAt } from '../base/point-at.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { PictureIndex } from '../pictures/picture-index.js';
import type { Cache } from '../reading/cache.js';
import type { Schema } from '../schema/schema.js';

/** What a link needs of the relation at either of its ends. A `Reader` is one. */
export interface LinkEnd {
  /** Two ends with the same folder are the same relation. */
  readonly folder: string;
  readonly shownFolder: string;
  readonly cache: Cache;
  readonly schema: Schema;
  readonly related: Resolver;
  /** The relations that its answers have read from. */
  readonly visited: Set<LinkEnd>;
  readSchema(): Promise<void>;
  read<Result>(task: (snapshot: Snapshot) => Result): Promise<Result>;
  isCurrent(snapshot: Snapshot): Promise<boolean>;
  querySource(snapshot: Snapshot): QuerySource;
  /** Drops the snapshot, and the derived file that the error found damaged. */
  startAfresh(error: unknown): void;
}

/** The one way from a relation to others. What it does not give, no query or look-up can reach. */
export interface Resolver {
  /** The relation at a path from the folder that holds `from`. It is never asked for `.`. */
  open(from: LinkEnd, path: string): Promise<LinkEnd | undefined> | LinkEnd | undefined;
  /** The names of the relations in the folder that holds `from`, its own included. */
  neighbours(from: LinkEnd): readonly string[];
  /** Called when `from` is closed. */
  close?(from: LinkEnd): void;
}

/** What a query runs against. */
export interface QuerySource {
  readonly snapshot: Snapshot;
  readonly reader: LinkEnd;
  /** The relation as a command that a warning gives has to name it. */
  readonly shellName: string;
  /** Loaded only by a query that has a picture term. */
  pictures(): Promise<PictureIndex>;
}

/** Where the pictures come from that a query names in `like("…")`, `mask="…"` and `draw("…")`, and where its warnings go. */
export interface QueryInputs {
  /** The content of picture files, under the names that the query uses. They go before files of those names. */
  readonly pictures?: Readonly<Record<string, Uint8Array>>;
  /** Set it to false for a query that someone else wrote: it can then name no file. */
  readonly readFiles?: boolean;
  /** Takes this query's warnings and its "Did you mean", in place of the relation's `onWarning`. */
  readonly onWarning?: (message: string) => void;
  /** Set it to false to spare the search for near words when nothing is found. */
  readonly suggest?: boolean;
}

/** A query as it was typed, or as a tree that a program has built. */
export type Query = string | QueryNode;

export interface QueryContext extends QuerySource {
  readonly query: Query;
  readonly inputs: QueryInputs;
  /** Refuses the query, with a caret under the place if it was typed. */
  fail(span: Span, message: string): never;
}

export function queryContext(source: QuerySource, query: Query, inputs: QueryInputs): QueryContext {
  const { snapshot, reader, shellName, pictures } = source;
  return {
    snapshot,
    reader,
    shellName,
    pictures,
    query,
    inputs,
    fail({ start, end }, message) {
      if (typeof query !== 'string') throw new QdbError('query', message);
      const { line, column, excerpt } = pointAt(query, { start, end });
      throw new QdbError('query', `query:${line}:${column}: ${message}\n${excerpt}`, {
        span: { start, end },
        problems: [{ message }],
      });
    },
  };
}
