import type { QueryNode, Span } from '../../grammar/query-tree.js';
import { QdbError } from '../base/errors.js';
import { pointAt } from '../base/point-at.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { PictureIndex } from '../pictures/picture-index.js';

/** What a query runs against. */
export interface QuerySource {
  readonly snapshot: Snapshot;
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
  return {
    ...source,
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
