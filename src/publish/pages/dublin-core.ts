import Papa from 'papaparse';
import { joinBytes, utf8Bytes } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import { guardedFromFormula } from '../../base/formulas.js';
import { escapeXml } from '../../base/markup.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { valuesAt } from '../../records/values.js';
import { isCalled } from '../../relation/roles.js';
import { holdsFacts } from '../../schema/labels.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import type { PublishOptions } from '../site.js';
import type { Caption, Catalog } from './catalog.js';

const ELEMENTS = [
  ...['title', 'creator', 'subject', 'description', 'publisher', 'contributor', 'date', 'type', 'format'],
  ...['identifier', 'source', 'language', 'relation', 'coverage', 'rights'],
] as const;
type Element = (typeof ELEMENTS)[number];

/** The attributes that each of Dublin Core's elements is taken from. */
export type Mapping = Record<Element, readonly Attribute[]>;
export type Description = Record<Element, string[]>;

/** For the elements that no role stands for, what their attributes are usually called. */
const USUAL_NAMES: Partial<Record<Element, RegExp>> = {
  subject: /^(subject|keyword|tag|topic)s?$/,
  publisher: /^publisher$/,
  type: /^(classification|(object|work)?type|genre)$/,
  language: /^languages?$/,
  coverage: /^(coverage|place|period)s?$/,
  rights: /^(rights|copyright|licen[cs]e)/,
};

function guessedMapping({ schema, guessed: { roles } }: Catalog): Mapping {
  const leaves = schema.all.filter(holdsFacts);
  const called = (pattern?: RegExp) => leaves.filter((one) => pattern && !one.parent && isCalled(one, pattern));
  return {
    ...(Object.fromEntries(ELEMENTS.map((element) => [element, called(USUAL_NAMES[element])])) as Record<
      Element,
      Attribute[]
    >),
    title: roles.title,
    creator: roles.maker,
    description: roles.notes,
    date: roles.date,
    format: [...roles.medium, ...roles.dimensions],
    identifier: roles.number,
    relation: leaves.filter(({ role }) => role === 'parent'),
  };
}

/** A correction holds for each relation that has an attribute of that name, and one without any for all. */
export function mappingsOf(catalogs: readonly Catalog[], corrections: PublishOptions['dublinCore']): Mapping[] {
  const mappings = catalogs.map(guessedMapping);
  for (const [given, names] of corrections) {
    const element = ELEMENTS.find((one) => one === given.toLowerCase().replace(/^dc[:.]/, ''));
    if (!element) {
      const hint = didYouMean(given, ELEMENTS) || ` There are ${ELEMENTS.join(', ')}.`;
      throw new QdbError('usage', `Dublin Core has no element ${quoted(given)}.${hint}`);
    }
    const unknown = names.find((name) => catalogs.every(({ schema }) => schema.find(name).length === 0));
    if (unknown !== undefined) {
      const hint = didYouMean(
        unknown,
        catalogs.flatMap(({ schema }) => schema.all.map(({ path }) => path)),
      );
      throw new QdbError('usage', `For ${element}: no public attribute is called ${quoted(unknown)}.${hint}`);
    }
    for (const [at, { schema }] of catalogs.entries()) {
      const found = names.flatMap((name) => schema.find(name).flatMap(leavesOf));
      if (found.length > 0 || names.length === 0) mappings[at]![element] = found;
    }
  }
  return mappings;
}

/** As `--dc` takes it. */
export function mappingText(mapping: Mapping): string {
  const used = ELEMENTS.filter((element) => mapping[element].length > 0);
  return used.map((element) => `${element}=${mapping[element].map(({ path }) => path)}`).join(' ');
}

export function describe(catalog: Catalog, mapping: Mapping, { values }: StoredRecord, caption: Caption): Description {
  const { roles } = catalog.guessed;
  const textsOf = (attributes: readonly Attribute[]) => {
    if (attributes === roles.title) return [caption.title];
    if (attributes === roles.maker) return [...caption.makers];
    let texts: string[] = [];
    for (const one of attributes) {
      // A date as typed is more often one that a machine can read than a date in the Schema's format.
      texts = texts.concat(one.type === 'date' ? valuesAt(values, one) : catalog.shownAt(values, [one]));
    }
    return texts;
  };
  const description = {} as Description;
  for (const element of ELEMENTS) description[element] = textsOf(mapping[element]);
  return description;
}

const NAMESPACES =
  'xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"';

/** Every cell is quoted, or a program that guesses the separator would take the bars for it. */
const csvLine = (cells: string[]) => utf8Bytes(`${Papa.unparse([cells], { quotes: true })}\r\n`);

/** Gathers one relation's records, for aggregators. */
export class DublinCoreFiles {
  // As bytes, since a text that was joined from many keeps them all in memory.
  readonly #xml = [utf8Bytes(`<?xml version="1.0" encoding="UTF-8"?>\n<records ${NAMESPACES}>\n`)];
  readonly #csv = [csvLine(ELEMENTS.map((element) => `dc:${element}`))];

  add(description: Description): void {
    let lines = '';
    for (const element of ELEMENTS) {
      for (const text of description[element]) lines += `  <dc:${element}>${escapeXml(text)}</dc:${element}>\n`;
    }
    this.#xml.push(utf8Bytes(`<oai_dc:dc>\n${lines}</oai_dc:dc>\n`));
    const cellOf = (element: Element) => guardedFromFormula(description[element].join('||'), { mayBeNumber: true });
    this.#csv.push(csvLine(ELEMENTS.map(cellOf)));
  }

  get xml(): Uint8Array {
    return joinBytes([...this.#xml, utf8Bytes('</records>\n')]);
  }

  get csv(): Uint8Array {
    return joinBytes(this.#csv);
  }
}
