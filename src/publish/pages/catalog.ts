import type { StoredRecord } from '../../records/stored-record.js';
import { instancesAt, instancesOf, type TextValues, valuesAt } from '../../records/values.js';
import type { PublishedPicture } from '../../relation/published/edition.js';
import { INTERNAL } from '../../relation/reading-calls.js';
import { type GuessedRoles, rolesOf } from '../../relation/roles.js';
import { labelOf, titleFrom } from '../../schema/labels.js';
import type { Attribute } from '../../schema/schema.js';
import { linksIn } from '../../schema/schema.js';
import { displayValue } from '../../schema/values.js';
import type { SiteCatalog } from '../site.js';
import { recordPage } from './addresses.js';

export interface PageLink {
  readonly title: string;
  readonly path: string;
}

/** The records that point at one, by one link. */
export interface Linkers {
  readonly catalog: Catalog;
  readonly link: Attribute;
  readonly records: PageLink[];
}

export interface Caption {
  readonly title: string;
  readonly makers: readonly string[];
  readonly date: string | undefined;
  /** The makers and the dates. */
  readonly byline: string;
}

/** A relation that is being published, with its records as people read them. */
export class Catalog {
  /** For each link, where each key leads. A key that leads to no published record is not in it. */
  readonly #targets = new Map<Attribute, Map<string, PageLink>>();
  readonly #linkers = new Map<number, Linkers[]>();
  /** By the attribute's index. */
  readonly labels: readonly string[];
  readonly #titles: readonly (readonly Attribute[])[];

  private constructor(
    readonly source: SiteCatalog,
    readonly guessed: GuessedRoles,
  ) {
    this.labels = this.schema.all.map(labelOf);
    this.#titles = source.description.layout.titles.map((paths) => paths.map((path) => this.schema.find(path)[0]!));
  }

  /** The relations of one site, with the links among them followed. */
  static async allOf(sources: readonly SiteCatalog[]): Promise<Catalog[]> {
    const catalogs: Catalog[] = [];
    for (const source of sources) catalogs.push(new Catalog(source, await rolesOf(source.relation)));
    for (const catalog of catalogs) await catalog.#followLinks(catalogs);
    return catalogs;
  }

  get name(): string {
    return this.source.relation.name;
  }

  get schema() {
    return this.source.relation.schema;
  }

  records(): AsyncIterable<StoredRecord> {
    return this.source.relation.stream();
  }

  pageOf({ id }: StoredRecord): string {
    return recordPage(this.name, id);
  }

  /** Those that could be read, each with its number among the record's. */
  picturesOf({ id }: StoredRecord): (PublishedPicture & { readonly number: number })[] {
    return (this.source.files.get(id)?.pictures ?? []).flatMap((one, at) => (one ? { ...one, number: at + 1 } : []));
  }

  /** Where the file lies that a value names, if it was published. */
  documentOf({ id }: StoredRecord, name: string): string | undefined {
    return this.source.files.get(id)?.documents?.find((one) => one.name === name)?.path;
  }

  targetOf(attribute: Attribute, text: string): PageLink | undefined {
    return this.#targets.get(attribute)?.get(text);
  }

  linkersOf({ id }: StoredRecord): readonly Linkers[] {
    return this.#linkers.get(id) ?? [];
  }

  shown(attribute: Attribute, text: string): string {
    return this.targetOf(attribute, text)?.title ?? displayValue(this.schema, attribute, text).trim();
  }

  shownAt(values: TextValues, attributes: readonly Attribute[]): string[] {
    const texts: string[] = [];
    for (const one of attributes) for (const text of valuesAt(values, one)) texts.push(this.shown(one, text));
    return texts;
  }

  titleOf({ id, values }: StoredRecord): string {
    return titleFrom(this.#titles, (part) => this.shownAt(values, [part])[0]) ?? `Record ${id}`;
  }

  captionOf(record: StoredRecord): Caption {
    const [makers, dates] = [this.#makersOf(record.values), this.shownAt(record.values, this.guessed.roles.date)];
    const byline = [makers.join('; '), dates.join('; ')].filter(Boolean).join(', ');
    return { title: this.titleOf(record), makers, date: dates[0], byline };
  }

  /** Each with what qualifies it, since a print "after Turner" is not by him. */
  #makersOf(values: TextValues): string[] {
    const [[maker], [qualifier]] = [this.guessed.roles.maker, this.guessed.roles.qualifier];
    if (!maker || qualifier?.parent !== maker.parent || !qualifier)
      return this.shownAt(values, this.guessed.roles.maker);
    const owners = maker.parent ? (instancesAt(values, maker.parent) as TextValues[]) : [values];
    return owners.flatMap((owner) => {
      const [names, qualifiers] = [maker, qualifier].map((one) =>
        instancesOf(owner, one).map((text) => this.shown(one, text as string)),
      );
      const telling = qualifiers!.filter((text) => !/^(artist|author)$/i.test(text)).join(', ');
      return names!.map((name) => (telling ? `${name} (${telling})` : name));
    });
  }

  async #followLinks(catalogs: readonly Catalog[]): Promise<void> {
    const calls = this.source.relation[INTERNAL];
    const lookUps = await calls.links();
    const followed: { link: Attribute; target: Catalog; ids: Map<string, number> }[] = [];
    for (const link of linksIn(this.schema)) {
      const end = await lookUps.target(link.path);
      const folder = typeof end === 'string' ? undefined : calls.realFolder(end.folder);
      const target = catalogs.find(({ source }) => calls.realFolder(source.relation.folder) === folder);
      if (target) followed.push({ link, target, ids: new Map() });
    }
    if (followed.length === 0) return;

    const keys = followed.map(() => new Set<string>());
    for await (const { values } of this.records()) {
      for (const [at, { link }] of followed.entries()) for (const key of valuesAt(values, link)) keys[at]!.add(key);
    }
    for (const [at, { link, target, ids }] of followed.entries()) {
      const [asked, targets] = [[...keys[at]!], new Map<string, PageLink>()];
      for (const [place, found] of (await lookUps.titles(link.path, asked)).entries()) {
        if (!found) continue;
        ids.set(asked[place]!, found.id);
        targets.set(asked[place]!, { title: found.title, path: recordPage(target.name, found.id) });
      }
      this.#targets.set(link, targets);
    }
    // A title may itself be a link, so the ways back are noted only now.
    for await (const record of this.records()) {
      const own = { title: this.titleOf(record), path: this.pageOf(record) };
      for (const { link, target, ids } of followed) {
        const reached = new Set(valuesAt(record.values, link).flatMap((key) => ids.get(key) ?? []));
        for (const id of reached) target.#noteLinker(id, this, link, own);
      }
    }
  }

  #noteLinker(id: number, catalog: Catalog, link: Attribute, record: PageLink): void {
    const all = this.#linkers.get(id) ?? [];
    this.#linkers.set(id, all);
    const known = all.find((one) => one.link === link);
    if (known) known.records.push(record);
    else all.push({ catalog, link, records: [record] });
  }
}
