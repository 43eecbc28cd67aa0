import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { LIMITS, overUploadLimit } from '../../../base/limits.js';
import { valuesAt } from '../../../records/values.js';
import type { StaticTiles } from '../../../relation/pictures/shown-picture.js';
import { fullLabelOf, labelOf } from '../../../schema/labels.js';
import { type Attribute, hasType, nameKey, Schema } from '../../../schema/schema.js';
import { displayValue } from '../../../schema/values.js';
import type { ApiRecord, Description, LinkDescription, Permission, PictureSize, Upload } from '../../api.js';
import { UNLOCKED_API } from '../../api.js';
import { linkAmong } from '../../link-among.js';
import { fileUrl, hasToken, RequestFailure, request, type UrlParameters, withParameters } from './requests.js';
import { hrefOf } from './router.js';

export const apiOf = (name: string) => `/api/relations/${encodeURIComponent(name)}`;
export const pageOf = (name: string) => hrefOf(`/${encodeURIComponent(name)}`);

export { fullLabelOf, labelOf };

/** Where a picture is drawn from: a record's, or an upload. */
export interface PictureSource {
  readonly url: string;
  readonly version?: string | undefined;
  /** Its IIIF image service, if it has one: an address on a server, or files of a site. */
  readonly tiles?: string | StaticTiles | undefined;
}

/** With `mask`, it is that of the picture's region of that number, counted from 1. */
export function pictureUrl({ url, version }: PictureSource, size: PictureSize, mask?: number): string {
  return fileUrl(withParameters(url, { size, version, mask }));
}

const holdsText = ({ type }: Attribute) => type !== 'group' && type !== 'image' && type !== 'region';

/** The relation that is being shown. */
export class Catalog {
  readonly name: string;
  readonly schema: Schema;
  readonly hasPictures: boolean;
  /** Then there is no server: no upload, search by a box, saved search, download or page of duplicates. */
  readonly isPublished: boolean;
  /** The attributes whose values are text to read. */
  readonly texts: readonly Attribute[];
  /** The same of the relations that it links to, under such names as `Maker.Born`. */
  readonly linkedTexts: readonly Attribute[];
  readonly caption: readonly Attribute[];
  /** Whether its history may be read. */
  readonly history: Permission | 'off';
  /** The Schema that each of `linkedTexts` is from. */
  readonly #linkedSchemas = new Map<Attribute, Schema>();
  readonly #api: string;

  constructor(
    readonly description: Description,
    readonly canWrite: boolean,
    history: Permission,
  ) {
    this.name = description.name;
    this.schema = new Schema(description.schema);
    this.history = description.schema.history === 'off' ? 'off' : history;
    const isUnlocked = history === 'allowed' && hasToken();
    this.#api = isUnlocked ? apiOf(this.name).replace('/api/', UNLOCKED_API) : apiOf(this.name);
    this.hasPictures = hasType(this.schema, 'image');
    this.isPublished = description.published !== undefined;
    this.texts = this.schema.all.filter(holdsText);
    for (const link of description.links) {
      const [own, target] = [this.schema.find(link.attribute)[0]!, new Schema(link.schema)];
      for (const one of target.all.filter((one) => holdsText(one) && one.type !== 'file')) {
        const verboseName = `${fullLabelOf(own)}: ${fullLabelOf(one)}`;
        const excluded = own.excluded || one.excluded;
        this.#linkedSchemas.set({ ...one, path: `${own.path}.${one.path}`, verboseName, excluded }, target);
      }
    }
    this.linkedTexts = [...this.#linkedSchemas.keys()];
    this.caption = this.attributes(description.layout.caption);
  }

  api(path: string, parameters?: UrlParameters): string {
    return withParameters(this.#api + path, parameters);
  }

  page(path = '', parameters?: UrlParameters): string {
    return withParameters(pageOf(this.name) + path, parameters);
  }

  /** Passes over names that an old link has and the Schema has lost. */
  attributes(paths: readonly string[]): Attribute[] {
    return paths.flatMap(
      (path) =>
        this.schema.find(path).find(({ type }) => type !== 'group') ??
        this.linkedTexts.find((one) => nameKey(one.path) === nameKey(path)) ??
        [],
    );
  }

  /** Undefined unless it is a link to a relation that is served. */
  linkOf({ path }: Attribute): LinkDescription | undefined {
    return this.description.links.find(({ attribute }) => attribute === path);
  }

  /** The Schema whose settings say how the attribute's values are read and shown. */
  schemaOf(attribute: Attribute): Schema {
    return this.#linkedSchemas.get(attribute) ?? this.schema;
  }

  isLinked(attribute: Attribute): boolean {
    return this.#linkedSchemas.has(attribute);
  }

  /** A record's values of an attribute, which may be one of `linkedTexts`. */
  valuesOf({ values, linked }: Pick<ApiRecord, 'values' | 'linked'>, attribute: Attribute): readonly string[] {
    return this.isLinked(attribute) ? (linked?.[attribute.path] ?? []) : valuesAt(values, attribute);
  }

  /** A value in its format, or a link by the title that `links` has for it. */
  shown(attribute: Attribute, text: string, links?: ApiRecord['links']): string {
    return linkAmong(links, attribute, text)?.title ?? displayValue(this.schemaOf(attribute), attribute, text);
  }

  /** The attributes that make up this record's title. */
  titleParts({ values }: Pick<ApiRecord, 'values'>): Attribute[] {
    const present = (paths: readonly string[]) => this.attributes(paths).filter((one) => valuesAt(values, one)[0]);
    return this.description.layout.titles.map(present).find(({ length }) => length > 0) ?? [];
  }

  titleOf(record: Pick<ApiRecord, 'id' | 'values' | 'links'>): string {
    const shown = (one: Attribute) => this.shown(one, valuesAt(record.values, one)[0]!, record.links);
    return this.titleParts(record).map(shown).join(' ') || `Record ${record.id}`;
  }

  /** Counted from 1. Undefined where there is none, or its file is missing. */
  pictureOf({ id, pictures }: ApiRecord, number = 1, page = 1): PictureSource | undefined {
    const version = pictures[number - 1]?.version;
    const url = this.api(`/records/${id}/pictures/${number}${page > 1 ? `/pages/${page}` : ''}`);
    const tiles = this.isPublished ? pictures[number - 1]?.tiles?.[page - 1] : `${url}/iiif`;
    return version ? { url, version, tiles } : undefined;
  }

  /** For other viewers, and so never an address that only this tab can use. */
  manifestOf({ id }: ApiRecord): string {
    return fileUrl(`${apiOf(this.name)}/records/${id}/manifest`);
  }

  uploaded(key: string): PictureSource {
    const url = this.api(`/uploads/${encodeURIComponent(key)}`);
    return { url, tiles: this.canWrite ? `${url}/iiif` : undefined };
  }

  async upload(file: File): Promise<Upload> {
    // A browser does not show the answer to a request that is cut short while it is sending.
    if (file.size > LIMITS.uploadBytes) {
      throw new RequestFailure({ code: 'limit', message: overUploadLimit(file.name) });
    }
    return request('POST', this.api('/uploads', { name: file.name }), file);
  }
}

export const CatalogContext = createContext<Catalog | undefined>(undefined);

export function useCatalog(): Catalog {
  return useContext(CatalogContext)!;
}
