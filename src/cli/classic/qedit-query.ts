import { PLAIN_DECIMAL } from '../../../grammar/decimal.js';
import { quoteForQuery } from '../../../grammar/quotes.js';
import { quoted } from '../../base/text.js';
import type { Schema } from '../../index.js';
import { unknownAttribute } from '../../schema/unknown-attribute.js';
import { CommandLineError } from '../framework/command.js';

const OPERATORS = new Map([
  ['-a', 'and'],
  ['-o', 'or'],
  ['-!', 'not'],
]);
const ITEMS = new Map([
  ['-r', 'a regular expression'],
  ['-n', 'a number'],
  ['-nr', 'a range such as 1800-1850'],
  ['-sr', 'a range such as apple-pear'],
]);
const NUMBER = String.raw`[-+]?${PLAIN_DECIMAL}(?<!\.)`;

export const QEDIT_FLAGS = [...OPERATORS.keys(), ...ITEMS.keys(), '-f'];

const isFlag = (word: string) => QEDIT_FLAGS.includes(word);

function refuse(message: string): never {
  throw new CommandLineError(message);
}

function termFor(flag: string, text: string): string {
  if (flag === '-r') return `/(?:${text.replace(/\\.|\//gs, (part) => (part === '/' ? '\\/' : part))})/`;
  const pattern = flag === '-n' ? `(${NUMBER})` : flag === '-nr' ? `(${NUMBER})-(${NUMBER})` : '([^-]+)-([^-]+)';
  const [, low = '', high = low] =
    new RegExp(`^${pattern}$`).exec(text) ?? refuse(`${flag} needs ${ITEMS.get(flag)}, but has ${quoted(text)}.`);
  // In quotes, a minus sign cannot be taken for "not".
  return `${quoteForQuery(low)}..${quoteForQuery(high)}`;
}

/** A range of words needs an attribute in the query language, so without `-f` it is asked of each. */
function inEveryString(schema: Schema, term: string): string {
  const strings = schema.all.filter(({ type, excluded }) => type === 'string' && !excluded);
  return strings.length > 0 ? `(${strings.map(({ path }) => `${path}:${term}`).join(' or ')})` : '(not *)';
}

/** Takes one `[-f Attribute] item` off the front of the words. */
function takeItem(schema: Schema, words: string[]): string {
  const take = (what: string) => words.shift() ?? refuse(`The command ends where ${what} should follow.`);
  const name = words[0] === '-f' && words.shift() ? take('an attribute') : undefined;
  if (name !== undefined && schema.find(name).length === 0) refuse(unknownAttribute(schema, name));
  const first = take('a word');
  if (isFlag(first) && !ITEMS.has(first)) refuse(`Expected a word, -r, -n, -nr or -sr, but found ${first}.`);
  const term = ITEMS.has(first) ? termFor(first, take(ITEMS.get(first)!)) : quoteForQuery(first);
  if (name !== undefined) return `${name}:${term}`;
  return first === '-sr' ? inEveryString(schema, term) : term;
}

/** The query for qedit's arguments. With any of its classic flags, they combine strictly from left to right. */
export function qeditQuery(schema: Schema, given: readonly string[]): string {
  if (!given.some(isFlag)) return given.join(' ');
  const words = [...given];
  let query = '';
  let isUnion = false;
  while (words.length > 0) {
    const operator = OPERATORS.has(words[0]!) ? OPERATORS.get(words.shift()!)! : 'and';
    const item = takeItem(schema, words);
    if (query === '') query = operator === 'not' ? `not ${item}` : item;
    else {
      query = `${isUnion && operator !== 'or' ? `(${query})` : query} ${operator} ${item}`;
      isUnion = operator === 'or';
    }
  }
  return query;
}
