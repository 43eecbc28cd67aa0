import { createToken, EmbeddedActionsParser, type IToken, type TokenType } from 'chevrotain';
import { wordsAreClear } from './clauses.js';
import { isKind, type Kind, type Piece } from './piece.js';
import { scanDate } from './scanner.js';
import { beginsDate, settle } from './settle.js';
import type { DateOrder, DateTree, Limit, Part, Point, Run, Term } from './tree.js';

const Link = createToken({ name: 'Link' });
const Aside = createToken({ name: 'Aside' });
const CATEGORIES: Partial<Record<Kind, TokenType[]>> = {
  ...{ Dash: [Link], To: [Link], And: [Link], Or: [Link], Correction: [Link, Aside], Comma: [Link, Aside] },
  ...{ Break: [Aside], Label: [Aside], Period: [Aside], Word: [Aside], Not: [Aside] },
};
const KINDS = [
  ...['Figures', 'Year', 'Short', 'Month', 'Season', 'Time', 'Era', 'Unit', 'Stage', 'Fraction', 'Last', 'Limit'],
  ...['Beyond', 'Between', 'Dash', 'To', 'And', 'Or', 'Comma', 'Correction', 'Break', 'Label', 'Period', 'Word', 'Not'],
] as const;
const T = Object.fromEntries(
  KINDS.map((name) => [name, createToken({ name, categories: CATEGORIES[name] ?? [] })]),
) as Record<(typeof KINDS)[number], TokenType>;

const LINKS: Partial<Record<Kind, Term['link']>> = {
  ...{ Dash: 'range', To: 'range', And: 'or', Or: 'or', Comma: 'comma', Correction: 'correction' },
};

/**
 *     value    = ( Aside | run )*                      # no run straight after another
 *     run      = ( Between | Dash | To )? term ( Link term )* ( Dash | To | ending )?
 *     ending   = ( Comma | Break )? ( Beyond | part )  # `1890, or later`; `19th century, first half`
 *     term     = Limit? ( part+ point? | point )
 *     part     = Stage | ( Short | Last ) Fraction
 *     point    = Era? ( Unit Short | Short Unit | calendar Time? ) Era?
 *     calendar = Figures | Year ( ~ Season | ~ Month ( ~ Short )? )? | Season ( ~ Year )?
 *              | Short ( ~ Month )? ( ~ Year )? | Month ( ~ Short )? ( ~ Year )?
 *
 * `~` is a comma, a dash or nothing. Gates tell one inside a date, as in `7-May-1839`, from one between two dates.
 */
export class DateParser extends EmbeddedActionsParser {
  #pieces: readonly Piece[] = [];
  /** The point before has a month and no year, so that `9, 1923` can end `May 7-9, 1923`. */
  #lacksYear = false;

  /** Chevrotain's checks of the grammar itself are slow, and give the same answer each time: a test runs them. */
  constructor(validate = false) {
    super([Link, Aside, ...Object.values(T)], { skipValidations: !validate, maxLookahead: 1 });
    this.performSelfAnalysis();
  }

  parse(pieces: readonly Piece[]): Run[] | undefined {
    this.#pieces = pieces;
    this.input = pieces.map((payload, startOffset): IToken => {
      const tokenType = T[payload.kind as keyof typeof T];
      return { image: payload.text, startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx!, payload };
    });
    const runs = this.value();
    return this.errors.length === 0 ? runs : undefined;
  }

  /** The piece at a distance from the next, which is 0. */
  #peek(distance = 0): Piece | undefined {
    const next = this.LA(1).startOffset;
    return this.#pieces[(Number.isNaN(next) ? this.#pieces.length : next) + distance];
  }

  #is(distance: number, ...kinds: Kind[]): boolean {
    return isKind(this.#peek(distance), ...kinds);
  }

  /** The distance to what follows a piece of this kind, which may have a `~` before it; 0 if there is none. */
  #past(kind: Kind, from = 0): number {
    const at = this.#is(from, 'Comma') || /^ ?(?:[-/]|\.\.) ?$/.test(this.#peek(from)?.text ?? '') ? from + 1 : from;
    return this.#is(at, kind) ? at + 1 : 0;
  }

  /** Whether a month or a season belongs to the year before it, and not to one after: `1839-May`, `1839-May 1840`. */
  #followsYear(kind: Kind): boolean {
    const past = this.#past(kind);
    if (past < 2) return past === 1;
    const next = this.#past('Short', past) || past;
    const year = this.#past('Year', next);
    // In `1839-May/c.1840` and `1839-May/1840 AD` the second year is a date of its own.
    const isJoined = year === next + 2 && this.#is(next, 'Dash');
    if (isJoined && (this.#peek(next + 1)!.isEstimate || this.#is(year, 'Era'))) return true;
    return year === 0 || (this.#is(next, 'Dash') && (this.#is(0, 'Comma') || this.#past(kind, year) > 0));
  }

  /** Whether a number is the day of the month before it: `May 7`, but not `May-7 June` or `May, 19th century`. */
  #followsMonth(): boolean {
    const past = this.#past('Short');
    // `1839 May - 7-June-1840`
    const beginsEnd = this.#is(0, 'Dash') && this.#peek()!.text.length > 1 && this.#past('Month', past) > 0;
    return past > 0 && !beginsEnd && !this.#is(past, 'Month', 'Unit', 'Era');
  }

  #isPart(at = 0): boolean {
    return this.#is(at, 'Stage') || (this.#is(at, 'Short', 'Last') && this.#is(at + 1, 'Fraction'));
  }

  #isEnding(): boolean {
    const at = this.#is(0, 'Comma', 'Break') ? 1 : 0;
    const next = at + (this.#is(at, 'Stage') ? 1 : 2);
    const goesOn = beginsDate(this.#peek(next)) || this.#is(next, 'Dash', 'To', 'Or');
    return this.#is(at, 'Beyond') || (this.#isPart(at) && !goesOn);
  }

  private value = this.RULE('value', (): Run[] => {
    const runs: Run[] = [];
    let [isOfPeriod, followsRun, corrects] = [false, false, false];
    this.MANY(() =>
      this.OR([
        {
          ALT: () => {
            const { payload } = this.CONSUME(Aside);
            this.ACTION(() => {
              if (isKind(payload, 'Period', 'Label')) isOfPeriod = payload.kind === 'Period';
              corrects ||= payload.kind === 'Correction';
              followsRun = false;
            });
          },
        },
        {
          GATE: () => !followsRun,
          ALT: () => {
            const terms = this.SUBRULE(this.run);
            this.ACTION(() => {
              if (corrects) runs.pop();
              runs.push({ terms, isOfPeriod });
              [isOfPeriod, followsRun, corrects] = [false, true, false];
            });
          },
        },
      ]),
    );
    return runs;
  });

  private run = this.RULE('run', (): Term[] => {
    this.#lacksYear = false;
    const opening = this.OPTION(() =>
      this.OR([
        { ALT: () => this.CONSUME(T.Between) },
        { ALT: () => this.CONSUME(T.Dash) },
        { ALT: () => this.CONSUME(T.To) },
      ]),
    );
    const terms = [this.SUBRULE(this.term, { ARGS: [undefined, ''] })];
    const isBetween = opening?.tokenType === T.Between;
    this.MANY({
      GATE: () => beginsDate(this.#peek(1)) && !this.#isEnding(),
      DEF: () => {
        const { payload, image } = this.CONSUME(Link);
        const link = this.ACTION(() =>
          isBetween && terms.at(-1)!.link !== 'range' && payload.kind === 'And' ? 'range' : LINKS[payload.kind as Kind],
        );
        terms.push(this.SUBRULE2(this.term, { ARGS: [link, image] }));
      },
    });
    this.OPTION2({
      GATE: () => this.#is(0, 'Dash', 'To') || this.#isEnding(),
      DEF: () => this.SUBRULE(this.ending, { ARGS: [terms] }),
    });
    this.ACTION(() => {
      if (opening && !isBetween) terms[0]!.limit = 'until';
      // `from 1890`, with no end.
      if (isBetween && terms.length === 1 && /^(?:from|von|desde|dal)$/.test(opening.image)) terms[0]!.limit ??= 'from';
    });
    return terms;
  });

  private ending = this.RULE('ending', (terms: Term[]): void => {
    const setLimit = (limit: () => Limit) => this.ACTION(() => Object.assign(terms.at(-1)!, { limit: limit() }));
    this.OR([
      { ALT: () => this.CONSUME(T.Dash) && setLimit(() => 'from') },
      { ALT: () => this.CONSUME(T.To) && setLimit(() => 'from') },
      {
        ALT: () => {
          this.OPTION(() => this.OR2([{ ALT: () => this.CONSUME(T.Comma) }, { ALT: () => this.CONSUME(T.Break) }]));
          this.OR3([
            {
              ALT: () => {
                const { payload } = this.CONSUME(T.Beyond);
                setLimit(() => payload.limit);
              },
            },
            {
              ALT: () => {
                const part = this.SUBRULE(this.part);
                this.ACTION(() => Object.assign(terms.at(-1)!, { parts: [part, ...terms.at(-1)!.parts] }));
              },
            },
          ]);
        },
      },
    ]);
  });

  private term = this.RULE('term', (link: Term['link'], mark: string): Term => {
    const first = this.ACTION(() => this.#peek());
    const limit = this.OPTION(() => this.CONSUME(T.Limit))?.payload?.limit;
    const isEstimate = this.ACTION(() => !!(first?.isEstimate || this.#peek()?.isEstimate));
    const parts: Part[] = [];
    let begins: Piece | undefined;
    const readPoint = (index: number) => {
      begins = this.ACTION(() => this.#peek());
      return this.subrule(index, this.point);
    };
    const point = this.OR<Point>({
      IGNORE_AMBIGUITIES: true,
      DEF: [
        {
          GATE: () => this.#isPart(),
          ALT: () => {
            this.AT_LEAST_ONE({ GATE: () => this.#isPart(), DEF: () => parts.push(this.SUBRULE(this.part)) });
            return this.OPTION2(() => readPoint(1)) ?? {};
          },
        },
        { ALT: () => readPoint(2) },
      ],
    });
    this.ACTION(() => {
      this.#lacksYear = point.year === undefined && (point.month !== undefined || this.#lacksYear);
    });
    return { link, mark, isEstimate, limit, begins: begins?.kind, digits: begins?.text.length ?? 0, parts, point };
  });

  private part = this.RULE(
    'part',
    (): Part =>
      this.OR([
        { ALT: () => this.CONSUME(T.Stage).payload?.part },
        {
          ALT: () => {
            const place = this.OR2([{ ALT: () => this.CONSUME(T.Short) }, { ALT: () => this.CONSUME(T.Last) }]);
            const { payload } = this.CONSUME(T.Fraction);
            return this.ACTION(() => ({
              place: place.tokenType === T.Last ? 'last' : +place.payload.point.short,
              of: payload.of,
            }));
          },
        },
      ]),
  );

  private point = this.RULE('point', (): Point => {
    const point: Point = {};
    this.OPTION(() => this.#take(point, this.CONSUME(T.Era)));
    this.OR([
      {
        ALT: () => {
          this.#take(point, this.CONSUME(T.Unit));
          this.#take(point, this.CONSUME(T.Short));
        },
      },
      {
        ALT: () => {
          this.SUBRULE(this.calendar, { ARGS: [point] });
          this.OPTION2(() => this.#take(point, this.CONSUME(T.Time)));
          this.OPTION3(() => this.#take(point, this.CONSUME2(T.Unit)));
        },
      },
    ]);
    this.OPTION4({ GATE: () => !point.era, DEF: () => this.#take(point, this.CONSUME2(T.Era)) });
    return point;
  });

  private calendar = this.RULE('calendar', (point: Point): void => {
    const joined = (index: number, type: TokenType, GATE: () => boolean) =>
      this.option(index, {
        GATE,
        DEF: () => {
          this.option(index + 10, () => this.consume(index, Link));
          this.#take(point, this.consume(index, type));
        },
      });
    const hasYear = () => this.#past('Year') > 0;
    this.OR([
      { ALT: () => this.#take(point, this.CONSUME(T.Figures)) },
      {
        ALT: () => {
          this.#take(point, this.CONSUME(T.Year));
          joined(1, T.Season, () => this.#followsYear('Season'));
          joined(2, T.Month, () => this.#followsYear('Month'));
          joined(3, T.Short, () => point.month !== undefined && this.#followsMonth());
        },
      },
      {
        ALT: () => {
          this.#take(point, this.CONSUME(T.Season));
          joined(4, T.Year, hasYear);
        },
      },
      {
        ALT: () => {
          this.#take(point, this.CONSUME(T.Short));
          joined(5, T.Month, () => !point.era && this.#past('Month') > 0 && !this.#isNextDate());
          joined(6, T.Year, () => (point.month ? hasYear() : this.#lacksYear && hasYear() && !this.#is(0, 'Dash')));
        },
      },
      {
        ALT: () => {
          this.#take(point, this.CONSUME(T.Month));
          joined(7, T.Short, () => this.#followsMonth());
          joined(8, T.Year, hasYear);
        },
      },
    ]);
  });

  /** In `1885-95, May 1900` and `May 7-9, June 2` the month is not that of the number before it. */
  #isNextDate(): boolean {
    if (!this.#is(0, 'Comma') || !this.#is(-2, 'Dash')) return false;
    const number = this.#peek(-1)!;
    const isDay = number.isEstimate || (number.kind === 'Short' && number.point.isOrdinal);
    return this.#lacksYear || (this.#is(-3, 'Year') && !isDay) || (this.#is(-3, 'Short') && this.#is(-4, 'Month'));
  }

  /** Adds what a token says to a point. While Chevrotain records the grammar, tokens have no payload. */
  #take(point: Point, { payload }: IToken): void {
    if (!payload) return;
    if (payload.kind === 'Era') point.era = payload.era;
    else if (payload.kind === 'Unit') point.unit = payload.unit;
    else Object.assign(point, payload.point);
  }
}

let parser: DateParser | undefined;

/** The syntax tree of a date, or undefined when the text is not understood. */
export function parseDateTree(text: string, order: DateOrder): DateTree | undefined {
  const scanned = scanDate(text, order);
  if (!scanned) return undefined;
  const pieces = settle(scanned);
  if (!wordsAreClear(pieces)) return undefined;
  parser ??= new DateParser();
  const runs = parser.parse(pieces);
  return (
    runs && {
      runs,
      hasWords: pieces.some((piece) => isKind(piece, 'Word', 'Label', 'Period')),
      isQualified: scanned.some((piece) => isKind(piece, 'Doubt', 'Bracket', 'Break')),
      isOnePiece: scanned.length === 1,
    }
  );
}
