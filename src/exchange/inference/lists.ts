import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import type { Meaning } from './names.js';

/** A name as an index has it: `Vale, Ana Luisa`, `van Dijk, J., 1850-1920`. */
const INVERTED_NAME =
  /^(?:\p{Ll}{1,3} ){0,2}\p{Lu}[^\s,]*(?: [^\s,]+){0,2}, \p{Lu}[^\s,]*(?: [^\s,]+){0,3}(?:, [^,]*\d[^,]*)?$/u;

/** The share of cells that must be lists, where the heading promises them and where it does not. */
const LEAST_SHARE = { expected: 0.02, other: 0.1 };

function holdsListsBy(separator: string, sample: readonly string[], meaning: Meaning | undefined): boolean {
  // The ; of &nbsp; parts nothing.
  const isList = (cell: string) =>
    cell
      .replace(/&#?\w+;/g, '')
      .slice(0, -1)
      .includes(separator);
  const lists = sample.filter(isList);
  const items = [...new Set(lists)].flatMap((cell) => cell.split(separator).flatMap((item) => item.trim() || []));
  if (items.length === 0) return false;
  if (items.every(hasPictureExtension)) return true;
  const isExpected = meaning === 'list' || meaning === 'person';
  const share = lists.length / sample.length;
  const areMost = (texts: readonly string[], test: RegExp) =>
    texts.filter((text) => test.test(text)).length > texts.length * 0.7;
  if (!';,'.includes(separator)) {
    // Programs write a bar with no spaces. People use one with spaces, as between a title and its translation.
    const isTyped = separator === '|' && lists.every((cell) => !/\S\||\|\S/.test(cell));
    return !isTyped || isExpected || share >= (meaning === 'title' ? 0.5 : LEAST_SHARE.other);
  }
  if (separator === ';' && areMost(items, INVERTED_NAME)) return true;
  if (separator === ',' && areMost(lists, INVERTED_NAME) && sample.length > 1 && !hasRecurring(items)) return false;
  // Prose has semicolons too, but between longer parts, which do not come again.
  const words = items.reduce((sum, item) => sum + item.split(' ').length, 0) / items.length;
  if (share < LEAST_SHARE[isExpected ? 'expected' : 'other'] || words > 4) return false;
  return isExpected || hasRecurring(items) || words <= 2.5;
}

export function hasRecurring(texts: readonly string[]): boolean {
  return new Set(texts).size < texts.length * 0.8;
}

/** The separator that these cells of a column seem to hold lists by. */
export function listSeparator(sample: readonly string[], meaning?: Meaning): string | undefined {
  const separators = ['||', '|', '^^', ';', ...(meaning === 'list' ? [','] : [])];
  return separators.find((separator) => holdsListsBy(separator, sample, meaning));
}
