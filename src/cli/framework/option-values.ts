import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { flagName } from './command.js';

/** For `parse`: a whole number from `least` up. */
export function wholeNumber(least = 0) {
  return (text: string, flag: string): number => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new QdbError('usage', `${flag} must be a whole number from ${least} up, but is ${quoted(text)}.`);
  };
}

/** For `parse`: a number of hits, or `all`. */
export function numberOrAll(text: string, flag: string): number {
  if (text.toLowerCase() === 'all') return Number.POSITIVE_INFINITY;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new QdbError('usage', `${flag} must be a whole number or "all", but is ${quoted(text)}.`);
}

/** For `parse`: `A,B`. */
export function commaList(text: string, flag: string): string[] {
  const items = text.split(',').flatMap((item) => item.trim() || []);
  if (items.length === 0) throw new QdbError('usage', `${flag} needs at least one name.`);
  return items;
}

const ESCAPES: Record<string, string> = { '\\t': '\t', tab: '\t', '\\n': '\n' };

/** For `parse`: the text that parts values. */
export function separator(text: string, flag: string): string {
  if (text === '' || text.includes('"'))
    throw new QdbError('usage', `${flag} needs a separator, such as ';' or '\\t'.`);
  return Object.hasOwn(ESCAPES, text) ? ESCAPES[text]! : text;
}

/** A flag that takes `A,B`, and may be repeated. */
export function namesOption(describe: string, value = 'A,B') {
  return { value, parse: commaList, many: true, describe } as const;
}

/** A flag that takes `NAME=VALUE`, split at the first `=`, and may be repeated. `read` converts the value. */
export function pairsOption<Value>(
  form: string,
  read: (text: string, flag: string) => Value,
  describe: string,
  example = form,
) {
  const parse = (text: string, flag: string): [name: string, value: Value] => {
    const [, name, value] = /^(.+?)=(.*)$/s.exec(text) ?? [];
    if (name !== undefined) return [name.trim(), read(value!, flag)];
    throw new QdbError('usage', `${flag} takes a name and a value, as in '${example}', but is ${quoted(text)}.`);
  };
  return { value: form, parse, many: true, describe } as const;
}

/** The flags, of these, that are on the command line. A key such as `dryRun` gives `--dry-run`, and others stay. */
export function flagsGiven(values: Readonly<Record<string, unknown>>): string[] {
  const isGiven = (value: unknown) =>
    Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
  const keys = Object.keys(values).filter((key) => isGiven(values[key]));
  return keys.map((key) => (/^[a-z]\w*$/.test(key) ? `--${flagName(key)}` : key));
}

/** Refuses a command line that has more than one of these flags. */
export function atMostOneOf(values: Readonly<Record<string, unknown>>): void {
  const [first, second] = flagsGiven(values);
  if (second !== undefined) throw new QdbError('usage', `${first} and ${second} do not go together. Leave one out.`);
}
