import { nameKey } from '../../../schema/schema.js';
import type { Catalog } from '../shell/catalog.js';

export interface SortKey {
  /** An attribute's full name, `relevance` or `_id`. */
  readonly name: string;
  readonly descends: boolean;
}

/** Undefined for a name that the relation does not have. What lies two links away is for the server to judge. */
function fullNameOf(name: string, catalog: Catalog): string | undefined {
  if (name === '_id' || name === 'relevance') return name;
  const isFar = catalog.linkedTexts.some(({ link, path }) => link && nameKey(name).startsWith(nameKey(`${path}.`)));
  return catalog.attributes([name])[0]?.path ?? (isFar ? name : undefined);
}

/** The keys of `Year,-Title`, and the names in it that the Schema has lost since the address was made. */
export function readSort(text: string | undefined, catalog: Catalog): { keys: SortKey[]; lost: string[] } {
  const [keys, lost]: [SortKey[], string[]] = [[], []];
  for (const spelling of text?.split(',') ?? []) {
    const given = spelling.trim().replace(/^[-+]/, '');
    const name = fullNameOf(given, catalog);
    if (name) keys.push({ name, descends: spelling.trim().startsWith('-') });
    else if (given) lost.push(given);
  }
  return { keys, lost };
}

export function sortText(keys: readonly SortKey[]): string {
  return keys.map(({ name, descends }) => (descends ? '-' : '') + name).join();
}
