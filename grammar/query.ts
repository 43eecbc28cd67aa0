import type { IToken, TokenType } from 'chevrotain';
import { GrammarError } from './errors.js';
import { QueryScanner } from './query-scanner.js';
import { combine, negated, type Step, scoped } from './query-shapes.js';
import { Close, Not, Open, Operator, Scope, Term } from './query-tokens.js';
import type { IsAttribute, QueryNode } from './query-tree.js';
import { spanOf } from './tokens.js';

const LONGEST_QUERY = 64 * 1024;
/** Each `then` makes the tree one deeper, as a bracket does. */
const MOST_THENS = 200;

/**
 * `isAttribute` tells `Title: rome` from `Verso: sketch`; what a name means is left to the caller, as is a name that
 * can only be a mistyped attribute.
 */
export function scanQuery(text: string, isAttribute: IsAttribute): IToken[] {
  // Without Buffer, since the web app runs this in the browser too.
  if (text.length * 3 > LONGEST_QUERY && new TextEncoder().encode(text).length > LONGEST_QUERY) {
    throw new GrammarError('A query can be at most 64 KiB long. Split it into several.', { start: 0, end: 0 });
  }
  const tokens = new QueryScanner(text, isAttribute).scan();
  const thens = tokens.filter(({ tokenType, payload }) => tokenType === Operator && payload.startsWith('then'));
  if (thens.length > MOST_THENS) {
    throw new GrammarError(`A query can use "then" at most ${MOST_THENS} times.`, spanOf(thens[MOST_THENS]!));
  }
  return tokens;
}

/**
 * The tree of a sound query of words, operators and plain brackets; undefined for any other. Loading Chevrotain and
 * building the parser would be a third of such a query's whole time. A test holds that the parser gives the same tree.
 */
export function plainQuery(tokens: readonly IToken[]): QueryNode | undefined {
  let at = 0;
  const take = (type: TokenType) => (tokens[at]?.tokenType === type ? tokens[at++] : undefined);
  const bracketed = (open: IToken | undefined): QueryNode | undefined => {
    const inner = open && query();
    return inner && { ...inner, ...spanOf(open, take(Close)) };
  };
  const query = (): QueryNode | undefined => {
    const steps: Step[] = [];
    while (at < tokens.length && tokens[at]!.tokenType !== Close) {
      const operator = (steps.length > 0 && take(Operator)?.payload) || 'and';
      const [not, scope] = [take(Not), take(Scope)];
      const term = take(Term)?.payload ?? bracketed(take(Open));
      if (!term) return undefined;
      steps.push({ operator, node: negated(not ? [not] : [], scope ? scoped(scope, term) : term) });
    }
    return steps.length > 0 ? combine(steps) : undefined;
  };
  return query();
}

/** The syntax tree of a query. Throws `GrammarError`. */
export async function parseQuery(text: string, isAttribute: IsAttribute): Promise<QueryNode> {
  const tokens = scanQuery(text, isAttribute);
  if (tokens.length === 0) return { kind: 'all', start: 0, end: text.length };
  return plainQuery(tokens) ?? (await import('./query-parser.js')).parseTokens(tokens);
}
