import { GrammarError } from '../../../../grammar/errors.js';
import { plainQuery, scanQuery } from '../../../../grammar/query.js';
import type { Enclosure, QueryNode } from '../../../../grammar/query-tree.js';
import type { Schema } from '../../../schema/schema.js';

/* Chevrotain is large, and a query of words does not need it. It is fetched when some other query is met. */

let parser: typeof import('../../../../grammar/query-parser.js') | undefined;

export async function loadParser(): Promise<void> {
  parser = await import('../../../../grammar/query-parser.js');
}

/** What lies behind a link is for the server to judge. Here it only must not be taken for a mistake. */
function mayBeAttribute(schema: Schema, name: string, around: readonly Enclosure[]): boolean {
  const leadsOn = (text: string) =>
    text.split('.').some((_, at, parts) => schema.find(parts.slice(0, at + 1).join('.')).some(({ link }) => link));
  return schema.find(name).length > 0 || leadsOn(name) || around.some((one) => one.isRelation || leadsOn(one.text));
}

/** The tree of a query, or why there is none: it has a mistake, or it is `unread` until `loadParser` has ended. */
export function parse(text: string, schema: Schema): QueryNode | 'mistake' | 'unread' {
  try {
    const tokens = scanQuery(text, (name, around) => mayBeAttribute(schema, name, around));
    if (tokens.length === 0) return { kind: 'all', start: 0, end: text.length };
    return plainQuery(tokens) ?? parser?.parseTokens(tokens) ?? 'unread';
  } catch (error) {
    if (error instanceof GrammarError) return 'mistake';
    throw error;
  }
}
