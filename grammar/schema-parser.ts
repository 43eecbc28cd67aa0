import { EmbeddedActionsParser, EOF, type IToken, type TokenType } from 'chevrotain';
import { GrammarError } from './errors.js';
import {
  Close,
  Digits,
  Equals,
  FlagOption,
  ListOption,
  Name,
  NameOption,
  Open,
  Quoted,
  SCHEMA_TOKENS,
  Star,
  StringOption,
  Tuning,
  tokenizeSchema,
  unquote,
} from './schema-tokens.js';
import {
  type AttributeNode,
  LIST_OPTIONS,
  type Literal,
  type OptionName,
  type OptionNode,
  type SchemaTree,
  type SettingNode,
  STRING_OPTIONS,
  UNRESERVED_OPTIONS,
} from './schema-tree.js';
import { spanOf } from './tokens.js';

export const DEEPEST_GROUP = 32;

const OPTION_EXAMPLES: Record<string, string> = {
  type: 'type integer',
  alias: 'alias ssn',
  verbosename: 'verbosename "Full name"',
  format: 'format "%.2f"',
  separators: 'separators ":/"',
  features: 'features "histogram texture"',
  defaultvalue: 'defaultvalue "410"',
  defaultvalues: 'defaultvalues "red" "blue"',
  choices: 'choices "print" "drawing"',
};

/** Words a hint about the candidate nearest to what was typed, or gives '' when none is near. */
type Suggest = (typed: string, candidates: readonly string[]) => string;

/**
 *     schema    = setting* attribute+
 *     setting   = Tuning | Name "=" (Quoted | Name | Digits)
 *     attribute = Name option* [ "(" attribute+ ")" ] [ "*" ]
 *     option    = FlagOption | NameOption Name | "type" "link" Quoted | StringOption Quoted | ListOption Quoted+
 */
export class SchemaParser extends EmbeddedActionsParser {
  #text = '';

  /** Chevrotain's checks of the grammar itself are slow, and give the same answer each time: a test runs them. */
  constructor(validate = false) {
    super(SCHEMA_TOKENS, { skipValidations: !validate, maxLookahead: 2 });
    this.performSelfAnalysis();
  }

  parse(text: string, suggest: Suggest): SchemaTree {
    this.#text = text;
    this.input = tokenizeSchema(text);
    const tree = this.schema();
    const stray = this.errors[0]?.token;
    if (stray) {
      const previous = this.input[this.input.indexOf(stray) - 1];
      throw new GrammarError(unexpectedMessage(stray, previous, suggest), spanOf(stray));
    }
    if (tree.attributes.length > 0) return tree;
    const end = text.trimEnd().length;
    throw new GrammarError('A Schema needs at least one attribute, such as Title.', { start: end, end });
  }

  private schema = this.RULE('schema', (): SchemaTree => {
    const settings: SettingNode[] = [];
    this.MANY({
      GATE: () => this.#sees(Tuning) || this.LA(2).tokenType === Equals,
      DEF: () =>
        this.OR([{ ALT: () => this.CONSUME(Tuning) }, { ALT: () => settings.push(this.SUBRULE(this.setting)) }]),
    });
    return { settings, attributes: this.SUBRULE(this.attributes, { ARGS: [0] }) };
  });

  private setting = this.RULE('setting', (): SettingNode => {
    const name = this.CONSUME(Name);
    const equals = this.CONSUME(Equals);
    this.ACTION(() => {
      if (this.#sees(Quoted, Name, Digits)) return;
      throw new GrammarError(`${name.image} needs a value after "=".`, spanOf(equals));
    });
    const value = this.OR([
      { ALT: () => this.CONSUME(Quoted) },
      { ALT: () => this.CONSUME2(Name) },
      { ALT: () => this.CONSUME(Digits) },
    ]);
    return this.ACTION(() => ({ name: literal(name), value: literal(value) }));
  });

  private attributes = this.RULE('attributes', (depth: number): AttributeNode[] => {
    const attributes: AttributeNode[] = [];
    this.MANY(() => attributes.push(this.SUBRULE(this.attribute, { ARGS: [depth] })));
    return attributes;
  });

  private attribute = this.RULE('attribute', (depth: number): AttributeNode => {
    const midLine = this.ACTION(() => !this.#startsLine());
    const name = literal(this.CONSUME(Name));
    const options: OptionNode[] = [];
    this.MANY(() => options.push(this.SUBRULE(this.attributeOption)));
    const children = this.OPTION(() => this.SUBRULE(this.group, { ARGS: [depth + 1] })) ?? [];
    const repeats = this.OPTION2(() => this.CONSUME(Star)) !== undefined;
    return { name, midLine, options, children, repeats };
  });

  private group = this.RULE('group', (depth: number): AttributeNode[] => {
    const open = spanOf(this.CONSUME(Open));
    this.ACTION(() => {
      if (depth > DEEPEST_GROUP) throw new GrammarError(`Groups can be at most ${DEEPEST_GROUP} deep.`, open);
      if (this.#sees(Close)) throw new GrammarError('A group needs at least one attribute in its brackets.', open);
    });
    const children = this.SUBRULE(this.attributes, { ARGS: [depth] });
    this.ACTION(() => {
      if (this.#sees(EOF)) throw new GrammarError('This bracket is never closed. End the group with ")".', open);
    });
    this.CONSUME(Close);
    return children;
  });

  private attributeOption = this.RULE('attributeOption', (): OptionNode => {
    const values: Literal[] = [];
    const keyword = this.ACTION(() => this.LA(1));
    this.OR([
      { ALT: () => this.CONSUME(FlagOption) },
      { ALT: () => [this.CONSUME(NameOption), this.OPTION(() => values.push(literal(this.CONSUME(Name))))] },
      { ALT: () => [this.CONSUME(StringOption), this.OPTION2(() => values.push(literal(this.CONSUME(Quoted))))] },
      { ALT: () => [this.CONSUME(ListOption), this.MANY(() => values.push(literal(this.CONSUME2(Quoted))))] },
    ]);
    this.OPTION3({
      GATE: () => keyword.image === 'type' && values[0]?.text.toLowerCase() === 'link',
      DEF: () => values.push(literal(this.CONSUME3(Quoted))),
    });
    return this.ACTION(() => {
      const name = keyword.image as OptionName;
      if (values.length > 0 || keyword.tokenType === FlagOption) return { name, values, ...spanOf(keyword) };
      const needs = keyword.tokenType === NameOption ? 'a name without quotes' : 'text in quotes';
      const message = `"${name}" needs ${needs} after it, as in ${OPTION_EXAMPLES[name]}. ${asAttribute(name)}`;
      throw new GrammarError(message, spanOf(keyword));
    });
  });

  #sees(...types: TokenType[]): boolean {
    return types.includes(this.LA(1).tokenType);
  }

  #startsLine(): boolean {
    const previous = this.LA(0);
    return previous.tokenType === EOF || /[\r\n]/.test(this.#text.slice(spanOf(previous).end, this.LA(1).startOffset));
  }
}

function literal(token: IToken): Literal {
  return { text: token.tokenType === Quoted ? unquote(token.image) : token.image, ...spanOf(token) };
}

function asAttribute(option: string): string {
  return `For an attribute of that name, write ${option[0]!.toUpperCase()}${option.slice(1)}.`;
}

function unexpectedMessage({ tokenType, image }: IToken, previous: IToken | undefined, suggest: Suggest): string {
  switch (tokenType) {
    case Close:
      return 'This bracket closes nothing. Remove it, or open a group before it.';
    case Open:
      return 'A group is its name, its attributes in brackets, then "*" if it repeats: Author ( Name Born )*.';
    case Star:
      return '"*" goes once, at the end of the attribute that may repeat: Subject*.';
    case Digits:
      return 'A name starts with a letter, and the value of an option goes in quotes.';
    case Equals:
    case Tuning:
      return 'Settings go at the top of the Schema, before the first attribute. Options take no "=".';
    case Quoted:
      if (previous?.image === 'link') return 'A link is written Maker type link "people" by "Code".';
      return previous?.tokenType === Name
        ? `"${previous.image}" is not an option that takes text.${nearestOption(previous.image, suggest)}`
        : 'This text belongs to no option. A label is written verbosename "Full name", after the name.';
    default:
      return previous?.tokenType === Star || previous?.tokenType === Close
        ? `The option "${image}" goes right after the attribute's name, before any "(" or "*". ${asAttribute(image)}`
        : `"${image}" is an option, and needs an attribute's name before it. ${asAttribute(image)}`;
  }
}

function nearestOption(typed: string, suggest: Suggest): string {
  const withText = [...STRING_OPTIONS, ...LIST_OPTIONS, ...UNRESERVED_OPTIONS];
  return suggest(typed, withText) || ` Those are ${withText.join(', ')}.`;
}

let parser: SchemaParser | undefined;

/** The syntax of a Schema, with no check of its sense. Throws `GrammarError`. */
export function parseSchemaTree(text: string, suggest: Suggest): SchemaTree {
  parser ??= new SchemaParser();
  return parser.parse(text, suggest);
}
