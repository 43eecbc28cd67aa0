import { EmbeddedActionsParser, EOF, type IToken } from 'chevrotain';
import { GrammarError } from './errors.js';
import { PICTURE_EXAMPLES } from './picture-arguments.js';
import { combine, negated, type Step, scoped } from './query-shapes.js';
import {
  ArgumentName,
  ArgumentValue,
  Close,
  Comma,
  Instance,
  Not,
  Open,
  Operator,
  type OperatorName,
  Percent,
  Picture,
  QUERY_TOKENS,
  Scope,
  Term,
} from './query-tokens.js';
import type { PictureArgument, PictureVerb, QueryNode } from './query-tree.js';
import { spanOf } from './tokens.js';

/**
 *     query    = term ( [Operator] term )*
 *     term     = Not* [ Scope Not* ] ( Term | (Open | Instance) query Close | picture )
 *     picture  = Picture argument ( Comma argument )* Close
 *     argument = [ArgumentName] ArgumentValue [Percent]
 *
 * `combine` applies the operators' precedence: with a rule for each level, 200 brackets would come near the end of
 * the stack.
 */
export class QueryParser extends EmbeddedActionsParser {
  /** Chevrotain's checks of the grammar itself are slow, and give the same answer each time: a test runs them. */
  constructor(validate = false) {
    super(QUERY_TOKENS, { skipValidations: !validate, maxLookahead: 1 });
    this.performSelfAnalysis();
  }

  parse(tokens: IToken[]): QueryNode {
    for (const token of tokens) token.tokenTypeIdx = token.tokenType.tokenTypeIdx!;
    this.input = tokens;
    const node = this.query();
    const stray = this.errors[0]?.token;
    if (stray) throw mistakeAt(tokens, stray.tokenType === EOF ? tokens.length : tokens.indexOf(stray));
    return node;
  }

  private query = this.RULE('query', (): QueryNode => {
    const steps: Step[] = [{ operator: 'and', node: this.SUBRULE(this.term) }];
    this.MANY(() => {
      const operator: OperatorName = this.OPTION(() => this.CONSUME(Operator))?.payload ?? 'and';
      steps.push({ operator, node: this.SUBRULE2(this.term) });
    });
    return this.ACTION(() => combine(steps));
  });

  private term = this.RULE('term', (): QueryNode => {
    const outerNots: IToken[] = [];
    const innerNots: IToken[] = [];
    this.MANY(() => outerNots.push(this.CONSUME(Not)));
    const scope = this.OPTION(() => {
      const token = this.CONSUME(Scope);
      this.MANY2(() => innerNots.push(this.CONSUME2(Not)));
      return token;
    });
    const node = this.OR<QueryNode>([
      { ALT: () => this.CONSUME(Term).payload },
      { ALT: () => this.SUBRULE(this.bracketed) },
      { ALT: () => this.SUBRULE(this.picture) },
    ]);
    return this.ACTION(() => negated(outerNots, scope ? scoped(scope, negated(innerNots, node)) : node));
  });

  private bracketed = this.RULE('bracketed', (): QueryNode => {
    const open = this.OR([{ ALT: () => this.CONSUME(Open) }, { ALT: () => this.CONSUME(Instance) }]);
    const query = this.SUBRULE(this.query);
    const close = this.CONSUME(Close);
    return this.ACTION(() =>
      open.tokenType === Open
        ? { ...query, ...spanOf(open, close) }
        : open.payload.isRelation
          ? { kind: 'linked', relation: open.payload, query, ...spanOf(open, close) }
          : { kind: 'instance', attribute: open.payload, query, ...spanOf(open, close) },
    );
  });

  private picture = this.RULE('picture', (): QueryNode => {
    const verb = this.CONSUME(Picture);
    const list: PictureArgument[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: Comma, DEF: () => list.push(this.SUBRULE(this.argument)) });
    return { kind: 'picture', verb: verb.payload, arguments: list, ...spanOf(verb, this.CONSUME(Close)) };
  });

  private argument = this.RULE('argument', (): PictureArgument => {
    const name = this.OPTION(() => this.CONSUME(ArgumentName));
    const value = this.CONSUME(ArgumentValue);
    const percent = this.OPTION2(() => this.CONSUME(Percent));
    return this.ACTION(() => ({
      ...(name && { name: name.payload }),
      ...value.payload,
      ...(percent && { percent: percent.payload }),
      ...spanOf(name ?? value, percent ?? value),
    }));
  });
}

/** Words the mistake of a query whose tokens stop making sense at `index`. The scanner has matched its brackets. */
function mistakeAt(tokens: readonly IToken[], index: number): GrammarError {
  const [previous, token] = [tokens[index - 1], tokens[index]];
  const verb = tokens.slice(0, index).findLast(({ tokenType }) => tokenType === Picture || tokenType === Close);
  if (verb?.tokenType === Picture) {
    const isMissing = previous!.tokenType !== ArgumentValue && previous!.tokenType !== Percent;
    const lack = token!.tokenType === Percent ? 'A share goes after its colour' : 'A value is missing here';
    const fault = isMissing ? lack : 'A comma is missing before this';
    return new GrammarError(
      `${fault}. Write it as in ${PICTURE_EXAMPLES[verb.payload as PictureVerb]}.`,
      spanOf(token!),
    );
  }
  if (previous?.tokenType === Scope) {
    const hint = token?.tokenType === Scope ? ' An attribute in a group is written Group.Name:word.' : '';
    return new GrammarError(`"${previous.image}" needs something to look for after it.${hint}`, spanOf(previous));
  }
  const dangles = previous?.tokenType === Operator || previous?.tokenType === Not;
  if (!dangles && token?.tokenType !== Operator) {
    return new GrammarError('These brackets need something to look for in them.', spanOf(previous!, token));
  }
  const operator = dangles ? previous : token!;
  const message = `"${operator.payload ?? operator.image}" needs a term ${dangles ? 'after' : 'before'} it.`;
  return new GrammarError(`${message} To search for the word, put it in quotes.`, spanOf(operator));
}

let parser: QueryParser | undefined;

/** The syntax tree of the tokens that `scanQuery` gives. Throws `GrammarError`. */
export function parseTokens(tokens: IToken[]): QueryNode {
  parser ??= new QueryParser();
  return parser.parse(tokens);
}
