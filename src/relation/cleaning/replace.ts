import { QdbError } from '../../base/errors.js';
import { namedLeaves } from '../../query/attribute-names.js';
import type { Session } from '../session.js';
import { type BatchOptions, type BatchReport, overQuery } from '../writing/by-query.js';
import { type Replacement, replacerFor } from './replacer.js';
import { rewriteValues } from './rewrite-values.js';

export interface ReplaceOptions extends Replacement, BatchOptions {
  /** The attributes whose values may change. A group stands for all that is in it. */
  readonly in: string | readonly string[];
}

export async function replaceInValues(session: Session, query: string, options: ReplaceOptions): Promise<BatchReport> {
  const { in: names = [], find, with: _, regex, ignoreCase, ...batchOptions } = options;
  if (names.length === 0) throw new QdbError('usage', 'Say in which attribute to replace.');
  const replace = await replacerFor(options);
  return overQuery(session, query, { ...batchOptions, tidies: true }, async (batch) => {
    const attributes = namedLeaves(batch.schema, [names].flat());
    return (id) =>
      rewriteValues(batch, id, ({ attribute, text }) => (attributes.has(attribute) ? replace(text) : text));
  });
}
