import { QdbError } from '../base/errors.js';
import { readGlobalInfo, removeGlobalInfo, writeGlobalInfo } from '../relation/global-info.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { OpenOptions } from '../relation/open.js';
import { Relation } from '../relation/relation.js';
import type { CatalogAddMode, CatalogAddReport, CatalogPicture } from './add-pictures.js';
import { type CatalogEntry, describeEntry } from './catalog-entry.js';
import type { CatalogQuery } from './catalog-query.js';
import { CATALOG_SCHEMA, catalogFeatures, requireCatalog, withFeatures } from './catalog-schema.js';
import { classOf, featureOf, knownFeatures } from './classes.js';
import { catalogNames, folderOf, holdsRelation, noSuchCatalog } from './database.js';
import { requireWritable } from './environment.js';
import { keyOf, lookUp } from './keys.js';
import type { CatalogHit } from './rank.js';

export interface CatalogOptions extends OpenOptions {
  /** Makes the catalog, and the database, if they are not there. */
  readonly create?: boolean;
  /** Opens the sampler of that name: a small catalog of examples, with one feature. */
  readonly sampler?: boolean;
}

/**
 * A relation as QBIC saw it: pictures under keys, in a database, which is a folder of such relations.
 * It obeys `QbicImagePath`, `QbicTextPath` and `QbicConnectMode`.
 *
 * @example
 * const catalog = await Catalog.open('QbicData', 'flowers', { create: true });
 * await catalog.addFeatures(['QbColorHistogramFeatureClass']);
 * await catalog.add(['flower01.jpg', 'flower02.jpg']);
 * const hits = await catalog.query({ features: ['QbColorHistogramFeatureClass'], key: 'flower01.jpg' });
 */
export class Catalog {
  /** For all else: queries in words, counts, feature data, statistics, the table of neighbours. */
  readonly relation: Relation;
  readonly #database: string;
  readonly #options: CatalogOptions;

  private constructor(relation: Relation, database: string, options: CatalogOptions) {
    this.relation = relation;
    this.#database = database;
    this.#options = options;
  }

  static async open(database: string, name: string, options: CatalogOptions = {}): Promise<Catalog> {
    const kind = options.sampler ? 'sampler' : 'catalog';
    const folder = folderOf(database, name, kind);
    if (!holdsRelation(folder)) {
      if (!options.create) throw noSuchCatalog(database, name, kind);
      requireWritable();
      try {
        (await Relation.create(folder, CATALOG_SCHEMA, options)).close();
      } catch (error) {
        const byAnother = error instanceof QdbError && error.code === 'conflict' && holdsRelation(folder);
        if (!byAnother) throw error;
      }
    }
    const relation = await Relation.open(folder, options);
    requireCatalog(relation.schema, folder);
    return new Catalog(relation, database, options);
  }

  /** The names of a database's catalogs, or of its samplers. */
  static async list(database: string, { sampler }: Pick<CatalogOptions, 'sampler'> = {}): Promise<string[]> {
    return catalogNames(database, sampler ? 'sampler' : 'catalog');
  }

  /** The classes that it has. */
  async features(): Promise<string[]> {
    return (await this.#featureNames()).map(classOf);
  }

  /** They are computed when pictures are next added, or when a query needs them. */
  async addFeatures(classes: readonly string[]): Promise<void> {
    const known = knownFeatures(this.#options.features);
    const features = new Set([...(await this.#featureNames()), ...classes.map((name) => featureOf(name, known))]);
    if (this.#options.sampler && features.size > 1) {
      const names = [...features].map(classOf).join(', ');
      throw new QdbError('usage', `A sampler is for one feature, not for ${names}. Make a sampler for each.`);
    }
    await this.#setFeatures([...features]);
  }

  /**
   * From the catalog, or with `keys` from those pictures alone, until they are next updated or incremented.
   * Keywords stay in the records when `QbTextFeatureClass` goes.
   */
  async removeFeatures(classes: readonly string[], keys?: readonly string[]): Promise<void> {
    requireWritable();
    const unwanted = await this.#keptFeatures(classes);
    if (keys) return (await import('./lacking-features.js')).deleteFeatures(this.relation, unwanted, keys);
    await this.#setFeatures((await this.#featureNames()).filter((feature) => !unwanted.includes(feature)));
    removeGlobalInfo(this.relation.folder, unwanted.map(classOf));
  }

  /** Keeps data of your own for one of its features as a whole, in place of any before. A text is kept as UTF-8. */
  async putGlobalInfo(className: string, info: string | Uint8Array): Promise<void> {
    requireWritable();
    writeGlobalInfo(this.relation.folder, classOf((await this.#keptFeatures([className]))[0]!), info);
  }

  /** What `putGlobalInfo` was last given for that feature, if anything. */
  async getGlobalInfo(className: string): Promise<Uint8Array | undefined> {
    return readGlobalInfo(this.relation.folder, classOf((await this.#keptFeatures([className]))[0]!));
  }

  /** Adds or updates pictures, with their keywords if it has `QbTextFeatureClass`, and analyses them. */
  async add(
    pictures: readonly CatalogPicture[],
    { mode = 'insert' }: { mode?: CatalogAddMode } = {},
  ): Promise<CatalogAddReport> {
    requireWritable();
    return (await import('./add-pictures.js')).addPictures(this.relation, pictures, mode);
  }

  /** Defines a sub-part of a picture by a mask, a file's name or its content. Gives its key, `key/name`. */
  async addPart(key: string, name: string, mask: string | Uint8Array): Promise<string> {
    requireWritable();
    return (await import('./parts.js')).addPart(this.relation, key, name, mask);
  }

  /** Deletes pictures with their sub-parts, or sub-parts alone: all, or none if a key is not there. */
  async delete(keys: readonly string[]): Promise<void> {
    requireWritable();
    return (await import('./parts.js')).deleteByKeys(this.relation, keys);
  }

  /** The picture or sub-part of that key, if there is one. */
  async get(key: string): Promise<CatalogEntry | undefined> {
    const [entry] = await lookUp(this.relation, [key]);
    return entry && describeEntry(this.relation, entry);
  }

  /** The keys of its pictures, in the order in which they were added. */
  async keys(): Promise<string[]> {
    const keys: string[] = [];
    for await (const record of this.relation.stream()) keys.push(keyOf(record));
    return keys;
  }

  /** The nearest pictures first, ties by key. */
  async query(query: CatalogQuery): Promise<CatalogHit[]> {
    const { rank } = await import('./rank.js');
    const options = { ...this.#options, create: false, sampler: true };
    const sampler =
      query.sampler === undefined ? undefined : await Catalog.open(this.#database, query.sampler, options);
    try {
      return await rank(this.relation, query, sampler?.relation, this.#options.onWarning);
    } finally {
      sampler?.close();
    }
  }

  /** Removes its Schema and its records for good. Picture files stay. */
  async drop(): Promise<void> {
    requireWritable();
    removeGlobalInfo(this.relation.folder, catalogFeatures(this.relation.schema).map(classOf));
    this.close();
    await this.relation[INTERNAL].drop();
  }

  close(): void {
    this.relation.close();
  }

  async #featureNames(): Promise<string[]> {
    // Any call brings the Schema up to date.
    await this.relation.count();
    requireCatalog(this.relation.schema, this.relation.folder);
    return catalogFeatures(this.relation.schema);
  }

  /** The features that these classes stand for, all of which it must have. A user's own needs no code at hand. */
  async #keptFeatures(classes: readonly string[]): Promise<string[]> {
    const kept = await this.#featureNames();
    const known = [...knownFeatures(this.#options.features), ...kept.map((name) => ({ name }))];
    const features = classes.map((name) => featureOf(name, known));
    const absent = features.find((feature) => !kept.includes(feature));
    if (!absent) return features;
    const others = kept.map(classOf).join(', ') || 'no feature';
    throw new QdbError('not-found', `${this.relation.name} lacks ${classOf(absent)}. It has ${others}.`);
  }

  async #setFeatures(features: readonly string[]): Promise<void> {
    requireWritable();
    const { schema } = this.relation;
    const present = catalogFeatures(schema);
    if (features.length === present.length && features.every((feature) => present.includes(feature))) return;
    await this.relation.changeSchema(await withFeatures(schema.text, features));
  }
}
