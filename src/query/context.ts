import { pointAt } from '../../grammar/errors.js';
import type { Span } from '../../grammar/query-tree.js';
import { QdbError } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { Cache } from '../store/cache.js';

/** What a query runs against. */
export interface Surroundings {
  readonly snapshot: Snapshot;
  /** The relation's folder, as an absolute path. */
  readonly folder: string;
  readonly cache: Cache;
  readonly reporter: Reporter;
}

export interface QueryContext extends Surroundings {
  readonly text: string;
  /** Refuses the query, with a caret under the place. */
  fail(span: Span, message: string): never;
}

export function queryContext(surroundings: Surroundings, text: string): QueryContext {
  return {
    ...surroundings,
    text,
    fail({ start, end }, message) {
      const { line, column, excerpt } = pointAt(text, { start, end });
      throw new QdbError('query', `query:${line}:${column}: ${message}\n${excerpt}`, {
        span: { start, end },
        problems: [{ message }],
      });
    },
  };
}
