import { OPTIONS } from '../../grammar/schema-tree.js';
import type { AttributeDefinition, SchemaDefinition } from './schema.js';

const LONGEST_LINE = 80;
const ESCAPES: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };

/** The text of a Schema: an attribute a line, and a short group on one line. */
export function printSchema({
  dateFormat,
  dateOrder,
  yearsFrom,
  language,
  stabilize,
  history,
  public: shown,
  attributes,
}: Omit<SchemaDefinition, 'text'>): string {
  const settings = [
    ...(dateFormat === undefined ? [] : [`DateFormat = ${quote(dateFormat)}`]),
    ...(dateOrder === 'mdy' ? [] : [`DateOrder = ${quote(dateOrder)}`]),
    ...(yearsFrom === undefined ? [] : [`YearsFrom = ${yearsFrom}`]),
    ...(language === undefined ? [] : [`Language = ${quote(language)}`]),
    ...(history === undefined ? [] : [`History = ${quote(history)}`]),
    ...(stabilize === undefined ? [] : [`Stabilize = ${quote(stabilize)}`]),
    ...(shown === undefined ? [] : [`Public = ${quote(shown)}`]),
  ];
  const lines = attributes.flatMap((attribute) => linesOf(attribute, ''));
  return `${[...settings, ...(settings.length > 0 ? [''] : []), ...lines].join('\n')}\n`;
}

/** One attribute, as it is declared in that group or at the top. */
export function declarationOf(attribute: AttributeDefinition, group?: AttributeDefinition): string {
  return linesOf(attribute, '', group).join('\n');
}

function linesOf(attribute: AttributeDefinition, indent: string, group?: AttributeDefinition): string[] {
  const { children } = attribute;
  const head = indent + [attribute.name, ...optionsOf(attribute, group)].join(' ');
  const star = attribute.repeats ? '*' : '';
  if (children.length === 0) return [head + star];
  const inner = children.flatMap((child) => linesOf(child, `${indent}  `, attribute));
  const oneLine = `${head} ( ${inner.map((line) => line.trimStart()).join(' ')} )${star}`;
  // Options, and names that look like them, are easier to read on lines of their own.
  const isPlain = inner.every((line) => /^ *[^a-z ]\S*$/.test(line));
  return isPlain && oneLine.length <= LONGEST_LINE ? [oneLine] : [`${head} (`, ...inner, `${indent})${star}`];
}

function optionsOf(attribute: AttributeDefinition, group?: AttributeDefinition): string[] {
  const { type, defaultValues, link } = attribute;
  const withText = (name: string, ...texts: (string | undefined)[]) =>
    texts[0] !== undefined && [name, ...texts.map((text) => quote(text!))].join(' ');
  return [
    type !== 'string' && type !== 'group' && `type ${type}`,
    link !== undefined && `${quote(link.relation)} by ${quote(link.key)}`,
    withText('role', attribute.role),
    withText('verbosename', attribute.verboseName),
    ...attribute.aliases.map((alias) => `alias ${alias}`),
    withText('format', attribute.format),
    withText('separators', attribute.separators),
    withText('features', attribute.features?.join(' ')),
    withText('choices', ...(attribute.choices ?? [])),
    withText(defaultValues.length > 1 ? 'defaultvalues' : 'defaultvalue', ...defaultValues),
    attribute.required && 'required',
    attribute.unique && 'unique',
    attribute.excluded && !group?.excluded && 'exclude',
    attribute.private === true && !group?.private && 'access "private"',
  ].filter((option) => option !== false);
}

function quote(text: string): string {
  return `"${text.replace(/["\\\n\r\t]/g, (character) => `\\${ESCAPES[character] ?? character}`)}"`;
}

export const NAME = /^\p{L}[\p{L}\p{M}\p{Nd}_]*$/u;

/** Whether a Schema could give an attribute this name. */
export function isName(text: string): boolean {
  return NAME.test(text) && !(OPTIONS as readonly string[]).includes(text);
}
