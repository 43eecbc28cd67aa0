import { createToken, EmbeddedActionsParser, EOF, type IToken, Lexer } from 'chevrotain';
import { GrammarError } from './errors.js';
import { DEEPEST_GROUP } from './schema-parser.js';
import { Close, Equals, Name, Open, Space } from './schema-tokens.js';
import { spanOf } from './tokens.js';

/** A value, or one instance of a group. */
export interface Item {
  readonly name: string;
  readonly value: string | readonly Item[];
}

export interface PresentedRecord {
  /** As written after `$NUMBER$`. */
  readonly number: string | undefined;
  readonly items: readonly Item[];
  readonly start: number;
}

const NumberMark = createToken({ name: 'NumberMark', pattern: /\$NUMBER\$/i });
const Text = createToken({ name: 'Text', pattern: /"[^"\\]*(?:\\[\s\S][^"\\]*)*"/, line_breaks: true });
const Separator = createToken({ name: 'Separator', pattern: /[;,]/, group: Lexer.SKIPPED });
const TOKENS = [Space, Separator, NumberMark, Text, Equals, Open, Close, Name];

/**
 *     records = record*
 *     record  = "$NUMBER$" "=" Text item*  |  item+      # without a number, a blank line ends it
 *     item    = Name ( "=" Text | "(" item* ")" )
 */
export class PresentationParser extends EmbeddedActionsParser {
  #text = '';
  readonly #lexer = new Lexer(TOKENS, { positionTracking: 'onlyOffset', recoveryEnabled: false, safeMode: true });

  /** Chevrotain's checks of the grammar itself are slow, and give the same answer each time: a test runs them. */
  constructor(validate = false) {
    super(TOKENS, { skipValidations: !validate, maxLookahead: 1 });
    this.performSelfAnalysis();
  }

  parse(text: string): PresentedRecord[] {
    const { tokens, errors } = this.#lexer.tokenize(text);
    if (errors[0]) {
      const start = errors[0].offset;
      const message = text[start] === '"' ? 'This quote is never closed.' : 'A value goes in quotes: Title = "Trees".';
      throw new GrammarError(`${message} Inside them, write \\" for a quote.`, { start, end: start + 1 });
    }
    this.#text = text;
    this.input = tokens;
    const records = this.records();
    const stray = this.errors[0]?.token;
    if (!stray) return records;
    const message = 'Expected Name = "value", or Name ( … ) for a group. Inside quotes, write \\" for a quote.';
    throw new GrammarError(message, spanOf(stray.tokenType === EOF ? tokens.at(-1)! : stray));
  }

  private records = this.RULE('records', (): PresentedRecord[] => {
    const records: PresentedRecord[] = [];
    this.MANY(() =>
      records.push(this.OR([{ ALT: () => this.SUBRULE(this.numbered) }, { ALT: () => this.SUBRULE(this.unnumbered) }])),
    );
    return records;
  });

  private numbered = this.RULE('numbered', (): PresentedRecord => {
    const start = this.CONSUME(NumberMark).startOffset;
    this.CONSUME(Equals);
    const number = this.CONSUME(Text);
    const items = this.SUBRULE(this.items, { ARGS: [0] });
    return this.ACTION(() => {
      if (/^"\s*\d+\s*"$/.test(number.image)) return { number: unquoted(number), items, start };
      throw new GrammarError('$NUMBER$ must be a whole number.', spanOf(number));
    });
  });

  private unnumbered = this.RULE('unnumbered', (): PresentedRecord => {
    const start = this.ACTION(() => this.LA(1).startOffset);
    const items = [this.SUBRULE(this.item, { ARGS: [0] })];
    this.MANY({
      GATE: () => !this.#followsBlankLine(),
      DEF: () => items.push(this.SUBRULE2(this.item, { ARGS: [0] })),
    });
    return { number: undefined, items, start };
  });

  private items = this.RULE('items', (depth: number): Item[] => {
    const items: Item[] = [];
    this.MANY(() => items.push(this.SUBRULE(this.item, { ARGS: [depth] })));
    return items;
  });

  private item = this.RULE('item', (depth: number): Item => {
    const name = this.CONSUME(Name).image;
    const value = this.OR<Item['value']>([
      { ALT: () => this.SUBRULE(this.text) },
      { ALT: () => this.SUBRULE(this.group, { ARGS: [depth + 1] }) },
    ]);
    return { name, value };
  });

  private text = this.RULE('text', (): string => {
    this.CONSUME(Equals);
    return unquoted(this.CONSUME(Text));
  });

  private group = this.RULE('group', (depth: number): Item[] => {
    const open = spanOf(this.CONSUME(Open));
    this.ACTION(() => {
      if (depth > DEEPEST_GROUP) throw new GrammarError(`Groups can be at most ${DEEPEST_GROUP} deep.`, open);
    });
    const items = this.SUBRULE(this.items, { ARGS: [depth] });
    this.ACTION(() => {
      if ([EOF, NumberMark].includes(this.LA(1).tokenType))
        throw new GrammarError('This bracket is never closed.', open);
    });
    this.CONSUME(Close);
    return items;
  });

  #followsBlankLine(): boolean {
    return /\n\s*\n/.test(this.#text.slice(spanOf(this.LA(0)).end, this.LA(1).startOffset));
  }
}

/** A backslash before anything but a quote, a line break or a backslash is itself. */
function unquoted({ image }: IToken): string {
  return image
    .slice(1, -1)
    .replace(/\\(["\n\\])/g, '$1')
    .trim();
}

let parser: PresentationParser | undefined;

/** Qddb's presentation form, with line feeds for line ends. Throws `GrammarError`. */
export function parsePresentation(text: string): PresentedRecord[] {
  parser ??= new PresentationParser();
  return parser.parse(text);
}
