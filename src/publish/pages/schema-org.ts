import type { StoredRecord } from '../../records/stored-record.js';
import { isCalled, LIFE } from '../../relation/roles.js';
import type { Catalog } from './catalog.js';
import type { Description } from './dublin-core.js';

type Kind = 'VisualArtwork' | 'Book' | 'CreativeWork' | 'Person' | 'Thing';

/** `dateCreated` takes no other, so `c. 1840` goes into `temporal`. */
const ISO_DATE = /^\d{4}(-\d\d(-\d\d)?)?$/;

/** What a relation's records are to a search engine. Where nothing tells, they are just things. */
export function kindOf({ schema, guessed: { roles } }: Catalog): Kind {
  const has = (...patterns: RegExp[]) =>
    schema.attributes.some((one) => patterns.some((pattern) => isCalled(one, pattern)));
  if (has(/^isbn/)) return 'Book';
  if (roles.medium.length > 0) return 'VisualArtwork';
  if (roles.maker.length > 0) return 'CreativeWork';
  return has(...LIFE.born) ? 'Person' : 'Thing';
}

interface Addresses {
  readonly url: string | undefined;
  readonly image: readonly string[];
}

/** It is made from the Dublin Core description, so that the owner corrects both at once. */
export function schemaOrg(
  catalog: Catalog,
  kind: Kind,
  record: StoredRecord,
  said: Description,
  { url, image }: Addresses,
) {
  const work = kind !== 'Person' &&
    kind !== 'Thing' && {
      creator: said.creator.map((name) => ({ '@type': 'Person', name })),

      dateCreated: said.date.filter((text) => ISO_DATE.test(text)),
      temporal: said.date.filter((text) => !ISO_DATE.test(text)),
      keywords: said.subject,
      genre: said.type,
      inLanguage: said.language,
      copyrightNotice: said.rights,
      creditText: catalog.shownAt(record.values, catalog.guessed.roles.credit),
      artMedium: kind === 'VisualArtwork' ? catalog.shownAt(record.values, catalog.guessed.roles.medium) : [],
    };
  const lists = { name: said.title, description: said.description, identifier: said.identifier, image, ...work };
  const data: Record<string, unknown> = { '@context': 'https://schema.org', '@type': kind, url };
  for (const [property, values] of Object.entries(lists)) data[property] = values.length > 1 ? values : values[0];
  return data;
}
