import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';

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

/** For `parse`: `NAME=VALUE`, split at the first `=`. `form` is how an error shows it. */
export function namedValue(form: string) {
  return (text: string, flag: string): [name: string, value: string] => {
    const [, name, value] = /^(.+?)=(.*)$/s.exec(text) ?? [];
    if (name !== undefined) return [name.trim(), value!];
    throw new QdbError('usage', `${flag} takes a name and a value, as in '${form}', but is ${quoted(text)}.`);
  };
}

/** Refuses a command line that has more than one of these flags, each given with whether it is there. */
export function atMostOneOf(flags: Readonly<Record<string, boolean>>): void {
  const [first, second] = Object.keys(flags).filter((flag) => flags[flag]);
  if (second !== undefined) throw new QdbError('usage', `${first} and ${second} do not go together. Leave one out.`);
}
