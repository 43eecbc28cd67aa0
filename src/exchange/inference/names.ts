import { capitalized } from '../../base/text.js';
import { isName, NAME } from '../../schema/print-schema.js';
import { nameKey } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';
import type { Column } from '../incoming.js';

const MOST_WORDS = 6;

/** The heading if it is a name, else its words run together: `Date created?` gives `DateCreated`. */
export function nameFrom({ heading, position }: Pick<Column, 'heading' | 'position'>): string {
  const text = heading.normalize('NFC');
  if (isName(text)) return text;
  const spelt = text
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/#(?!\p{L})|№|\bn[°º]/giu, ' number ')
    .replace('%', ' percent ');
  const words = spelt.match(/[\p{L}\p{M}\p{Nd}]+/gu)?.slice(0, MOST_WORDS) ?? [];
  const isShouted = !/\p{Ll}/u.test(text) && words.length > 1;
  const name = words.map((word) => capitalized(isShouted ? word.toLowerCase() : word)).join('');
  return NAME.test(name) ? name : `Column${name || position + 1}`;
}

/** A different name for each column. A heading that is a name already has the first claim to it. */
export function namesFor(
  columns: readonly Column[],
  chosen?: (column: Column) => string | undefined,
): Map<Column, string> {
  const names = new Map<Column, string>();
  const taken = new Set<string>();
  const claim = (column: Column, name: string | undefined) => {
    if (name === undefined || names.has(column) || taken.has(nameKey(name))) return;
    names.set(column, name);
    taken.add(nameKey(name));
  };
  for (const column of columns) claim(column, chosen?.(column));
  for (const column of columns) if (isName(column.heading)) claim(column, nameFrom(column));
  for (const column of columns) claim(column, nameFrom(column));
  for (const column of columns) {
    const base = (chosen?.(column) ?? nameFrom(column)).replace(/\d$/, '$&_');
    for (let count = 2; !names.has(column); count++) claim(column, `${base}${count}`);
  }
  return names;
}

/** Equal for headings that differ only in case, accents, spaces and punctuation. */
export function looseKey(heading: string): string {
  return fold(heading).replace(/[^\p{L}\p{M}\p{N}]+/gu, '') || heading;
}

const MEANINGS = {
  quantity:
    /\b(?:price|preis|prix|precio|cost|amount|value|wert|fee|total|height|width|depth|length|diameter|weight|size|area|volume|lat|latitude|lon|lng|longitude|rating|score|rate|percent|cm|mm|kg|eur|usd|gbp|count|quantity|qty|(?:number|no) of)\b/,
  date: /\b(?:dates?|dated|fecha|day|year|time|timestamp|when|created|modified|updated|born|died|birth|death|acquired|published|edtf|jahr|annee|anno|ano|jaar|datierung|datering|datation|datazione)\b|datum\b/,
  code: /\b(?:ids?|no|nr|num|number|accession|inventory|inv|ref|reference|code|version|isbn|issn|shelfmark|call|class|dewey|section|pages?|identifier|lot|acc|zip|postcode|phone|barcode|sku|box|folder|shelf)\b|nummer\b/,
  list: /\b(?:tags?|keywords?|subjects?|genres?|categories|topics?|themes?|colou?rs|materials|authors|artists|creators|languages)\b/,
  title: /\b(?:title|titel|titre|titulo|titolo|caption|description)\b/,
  person: /\b(?:author|artist|creator|maker|contributors?|editors?|photographers?|people|persons?)\b/,
};

export type Meaning = keyof typeof MEANINGS;

/** What a heading says its column holds. It only tips the balance where the values leave a doubt. */
export function meaningOf(column: Pick<Column, 'heading' | 'position'>): Meaning | undefined {
  const words = fold(nameFrom(column).replace(/(?<=\p{Ll})(?=\p{Lu})|_|(?=\d)/gu, ' '));
  return (Object.keys(MEANINGS) as Meaning[]).find((meaning) => MEANINGS[meaning].test(words));
}
