import type { IToken, TokenType } from 'chevrotain';
import { GrammarError } from './errors.js';
import { scanPictureArguments, scanSoleArgument } from './picture-arguments.js';
import { comparison, hasWord, isUnequal, looksNumeric, readPiece, readTerm } from './query-terms.js';
import {
  afterSpace,
  Close,
  Instance,
  matchAt,
  Not,
  Open,
  Operator,
  Picture,
  Scope,
  Term,
  tokenAt,
  unclosedBracket,
} from './query-tokens.js';
import {
  type AttributeName,
  type Enclosure,
  type IsAttribute,
  isColonVerb,
  type PictureVerb,
  type QueryNode,
} from './query-tree.js';
import { isQuote } from './quotes.js';
import { spanOf } from './tokens.js';

const DEEPEST_BRACKETS = 200;

const KEYWORD = /(?:and|or|not|then(?:\s+only(?=\(|\s+[^\s)]))?)(?=[\s()"“„]|$)/iy;
const NAME = /[^\s()"“”„:=<>≤≥!]+/y;
/** Enough of the next word to tell what it is. Reading all of it each time would be quadratic. */
const AHEAD = /[^\s()]{0,64}/y;
/** `=>` and `=<` count only before a number or a quote, since `Title=<untitled>` is a whole value. */
const SIGN = /[<>!=]=|<>|=[<>](?= *[-.\d"“„])|[<>≤≥=]/y;
/** What follows a name in an address, a Windows path or an identifier, none of which names an attribute. */
const ADDRESS = /[^:]+:(?:\/\/|[\\:])|(?:mailto|tel|urn|doi|ark|hdl|isbn|issn):|[a-z]:\/|[^:]*\d:\d/iy;

const PICTURE_ARGUMENT = /\(\s*(?:#|"[^"]+\.\w{3,4}"|\w+ \d+%)/y;

function isName(text: string): boolean {
  if (/^[ -~]*$/.test(text)) return /^[a-z]\w*(?:\.\w+)*$/i.test(text);
  return /^\p{L}(?:\.?(?:[\p{L}\p{M}\p{Nd}_]|\u200c|\u200d))*$/u.test(text);
}

/**
 * Splits a query into tokens. Chevrotain's lexer cannot: what `:`, `-`, `(` or `"` means depends on what stands
 * around it and on which names are attributes, since pasted text must work as it is.
 */
export class QueryScanner {
  readonly #text: string;
  readonly #knows: IsAttribute;
  readonly #tokens: IToken[] = [];
  readonly #brackets: { at: number; inAttribute: boolean; name?: Enclosure }[] = [];
  #at = 0;
  /** Between `Title:` and its term. */
  #afterScope = false;

  constructor(text: string, isAttribute: IsAttribute) {
    this.#text = text;
    this.#knows = isAttribute;
  }

  scan(): IToken[] {
    for (;;) {
      this.#at = afterSpace(this.#text, this.#at);
      if (this.#at >= this.#text.length) break;
      if (this.#bracket() || this.#keyword() || this.#leadingSign() || this.#named() || this.#bareComparison())
        continue;
      this.#pushTerm(readTerm(this.#text, this.#at, this.#inAttribute));
    }
    const open = this.#brackets.at(-1);
    if (open) throw unclosedBracket(open.at);
    return this.#tokens;
  }

  get #inAttribute(): boolean {
    return this.#afterScope || (this.#brackets.at(-1)?.inAttribute ?? false);
  }

  #isAttribute(name: string): boolean {
    return this.#knows(
      name,
      this.#brackets.flatMap((bracket) => bracket.name ?? []),
    );
  }

  #match(pattern: RegExp, at = this.#at): string | undefined {
    return matchAt(pattern, this.#text, at)?.[0];
  }

  #push(type: TokenType, end: number, payload?: unknown): true {
    this.#tokens.push(tokenAt(this.#text, type, { start: this.#at, end }, payload));
    this.#at = end;
    if (type !== Not) this.#afterScope = type === Scope;
    return true;
  }

  #pushTerm(node: QueryNode): true {
    return this.#push(Term, node.end, node);
  }

  #open(at: number, group?: Enclosure): true {
    const name =
      group ?? (this.#afterScope ? this.#tokens.findLast(({ tokenType }) => tokenType === Scope)!.payload : undefined);
    const inAttribute = group ? !group.isRelation : this.#inAttribute;
    if (this.#brackets.push({ at, inAttribute, name }) > DEEPEST_BRACKETS) {
      throw new GrammarError(`A query can be at most ${DEEPEST_BRACKETS} brackets deep.`, { start: at, end: at + 1 });
    }
    return this.#push(group ? Instance : Open, at + 1, group);
  }

  #bracket(): boolean {
    const start = this.#at;
    if (this.#text[start] === '(') {
      const empty = !this.#afterScope && this.#match(/\(\s*\)/y);
      return empty
        ? this.#pushTerm({ kind: 'text', text: empty, start, end: start + empty.length })
        : this.#open(start);
    }
    if (this.#text[start] !== ')') return false;
    if (this.#brackets.pop()) return this.#push(Close, start + 1);
    const message = 'This bracket closes nothing. Remove it, or put the text in quotes to search for it.';
    throw new GrammarError(message, { start, end: start + 1 });
  }

  #keyword(): boolean {
    const keyword = this.#match(KEYWORD);
    // `State:OR` and `Date: not known` look for the word.
    if (!keyword || (this.#afterScope && !this.#match(/not\(/iy))) return false;
    const name = keyword.toLowerCase().replace(/\s+/, ' ');
    if (name !== 'not' && this.#opensProse(keyword)) return false;
    return this.#push(name === 'not' ? Not : Operator, this.#at + keyword.length, name);
  }

  /** The first word of a title, `And the Sea`, or of an aside, `Sunset (or Sunrise)`, has nothing to join. */
  #opensProse(keyword: string): boolean {
    const [before, previous] = [this.#tokens.at(-2)?.tokenType, this.#tokens.at(-1)?.tokenType];
    if (!previous) return /^[A-Z][a-z]+$/.test(keyword);
    return previous === Open && (before === Term || before === Close);
  }

  /** A `-` that means "not". Other signs before a term are passed over: the dash of `a --b`, the `+` of `+b`. */
  #leadingSign(): boolean {
    const sign = this.#match(/-+|\++(?![\d.+])/y);
    if (!sign) return false;
    const next = this.#at + sign.length;
    const rest = this.#match(AHEAD, next)!;
    if (!hasWord(rest) && rest !== '*' && !isQuote(rest[0]) && !this.#match(/\(|\/[^\s/]+\//y, next)) return false;
    if (sign === '-' && this.#isNegativeNumber(rest)) return false;
    const isApart = this.#at === 0 || this.#match(/[\s(:]/y, this.#at - 1);
    if (sign === '-' && isApart) return this.#push(Not, next);
    this.#at = next;
    return true;
  }

  /** So it is in `Year:-450` and `Year:(-450 or -300)`, but not in `Year:(1800..1850 -1820)`. */
  #isNegativeNumber(rest: string): boolean {
    if (!/^\.?\d/.test(rest)) return false;
    const previous = this.#tokens.at(-1)?.tokenType;
    return rest.includes('..-') || (this.#inAttribute && previous !== Term && previous !== Close);
  }

  /** Whatever starts with a name: `Title:`, `Width>=200`, `Contributor(`, `like(`. */
  #named(): boolean {
    const text = this.#match(NAME);
    if (!text) return false;
    const name = { text, start: this.#at, end: this.#at + text.length };
    const next = afterSpace(this.#text, name.end);
    if (!this.#match(/[:(=<>≤≥!]/y, next) || !isName(text)) return false;
    const known = this.#isAttribute(text);
    if (this.#text[name.end] === ':') {
      if (!known && text.toLowerCase() === 'linked' && this.#linked(name)) return true;
      if (!known && this.#colonTerm(name)) return true;
      return (known || this.#isMistypedScope(name)) && this.#push(Scope, name.end + 1, name);
    }
    if (this.#text[next] === '(') return this.#verb(name, known, next) || this.#instance(name, known, next);
    return this.#comparison(name, known, next);
  }

  /** `linked:works(…)`, `linked:"old works"(…)` or just `linked:works`. */
  #linked(name: AttributeName): boolean {
    const start = name.end + 1;
    const isOwn = this.#match(/\.\(/y, start) !== undefined && !this.#afterScope;
    if (!isOwn && !this.#isMistypedScope(name)) return false;
    const bare = isQuote(this.#text[start]) ? undefined : this.#match(/[^\s()]*/y, start)!;
    const { text, end } = bare === undefined ? readPiece(this.#text, start) : { text: bare, end: start + bare.length };
    if (!text) throw new GrammarError('linked: needs the name of a relation, as in linked:works(Year<1800).', name);
    const relation = { text, start, end, isRelation: true };
    if (this.#text[end] === '(') return this.#open(end, relation);
    return this.#pushTerm({ kind: 'linked', relation, query: { kind: 'all', start, end }, start: name.start, end });
  }

  /** `shows:"…"` and `contains:(…)`. They stand only where any other unknown name is a mistake: `shows: a` is text. */
  #colonTerm(name: AttributeName): boolean {
    const verb = name.text.toLowerCase();
    if (!isColonVerb(verb) || !this.#isMistypedScope(name)) return false;
    const after = name.end + 1;
    if (this.#text[after] === '(') return this.#picture(verb, after);
    const argument = scanSoleArgument(this.#text, after, verb);
    return this.#pushTerm({ kind: 'picture', verb, arguments: [argument], start: name.start, end: argument.end });
  }

  /** `Titel:x` is; `Verso: sketch`, `http://…` and the `ab:12` of `Code:ab:12` are text. */
  #isMistypedScope(name: AttributeName): boolean {
    if (this.#afterScope || this.#match(ADDRESS)) return false;
    return this.#match(/[("“„*]|\/\S/y, name.end + 1) !== undefined || hasWord(this.#match(AHEAD, name.end + 1)!);
  }

  #verb({ text, start, end }: AttributeName, known: boolean, open: number): boolean {
    const verb = text.toLowerCase().replace('colour', 'color');
    // Where there is an attribute Color, `Color(…)` means it and `color(…)` the picture term.
    if (known && text !== text.toLowerCase()) return false;
    // `like (a bird)` is prose, but `like (#17)` can only be the term.
    if (open > end && (verb === 'has' || !this.#match(PICTURE_ARGUMENT, open))) return false;
    if (verb === 'has') return this.#pushTerm(this.#has(start, end));
    return (verb === 'like' || verb === 'color' || verb === 'draw') && this.#picture(verb, open);
  }

  #picture(verb: PictureVerb, open: number): true {
    this.#push(Picture, open + 1, verb);
    for (const token of scanPictureArguments(this.#text, open)) this.#tokens.push(token);
    this.#at = spanOf(this.#tokens.at(-1)!).end;
    return true;
  }

  #has(start: number, open: number): QueryNode {
    const close = this.#text.indexOf(')', open);
    if (close < 0) throw unclosedBracket(open);
    const at = afterSpace(this.#text, open + 1);
    const text = this.#text.slice(at, close).trimEnd();
    const span = { start, end: close + 1 };
    if (!isName(text)) throw new GrammarError('has(…) takes the name of one attribute, as in has(Image).', span);
    return { kind: 'has', attribute: { text, start: at, end: at + text.length }, ...span };
  }

  /** `Subject(s)` and `Sketch(es)` are text. A group that is mistyped, or set apart, shows by a name in its brackets. */
  #instance(name: AttributeName, known: boolean, open: number): boolean {
    const inner = matchAt(/\(\s*-?([^\s()":=<>]+)\s*[:=<>]/y, this.#text, open)?.[1];
    const isInstance =
      open > name.end
        ? known && inner !== undefined && this.#isAttribute(`${name.text}.${inner}`)
        : known
          ? !this.#match(/\((?:e?s|\?)\)/y, open)
          : inner !== undefined && this.#isAttribute(inner);
    return isInstance && this.#open(open, name);
  }

  #comparison(attribute: AttributeName, known: boolean, at: number): boolean {
    const sign = this.#match(SIGN, at);
    if (!sign) return false;
    const valueAt = afterSpace(this.#text, at + sign.length);
    // `Yeer>1800` and `Titel=x` are mistakes to report; `a > b` and `x = y` are text.
    const isTight = valueAt === attribute.end + sign.length;
    const value = sign !== '=' ? /["“„]|-?\.?\d/y : isTight ? /[^\s()]/y : /["“„]/y;
    if (!known && (this.#afterScope || !this.#match(value, valueAt))) return false;
    const query = this.#compared(sign, at);
    const node: QueryNode = { kind: 'scoped', attribute, query, start: attribute.start, end: query.end };
    return this.#pushTerm(isUnequal(sign) ? { kind: 'not', query: node, start: node.start, end: node.end } : node);
  }

  /** `Year:>1800`, `Width:(>2 <5)`, and `>1800` alone. */
  #bareComparison(): boolean {
    const sign = this.#match(SIGN);
    if (!sign || isUnequal(sign)) return false;
    const value = this.#match(AHEAD, this.#at + sign.length)!;
    const compares = this.#inAttribute
      ? (this.#afterScope || value !== '') && !this.#match(/<[^\s<>]*>/y)
      : !sign.startsWith('=') && looksNumeric(value);
    return compares && this.#pushTerm(this.#compared(sign, this.#at));
  }

  #compared(sign: string, at: number): QueryNode {
    const value = readPiece(this.#text, afterSpace(this.#text, at + sign.length));
    if (value.end > value.start) return comparison(sign, at, value);
    const message = `"${sign}" needs one value after it, as in Title="Fruit" or Width>=200.`;
    throw new GrammarError(message, { start: at, end: at + sign.length });
  }
}
