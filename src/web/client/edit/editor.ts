import { instancesOf, type TextValues } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiLink, ApiRecord, Target } from '../../api.js';
import { type Catalog, linkAmong, type PictureSource } from '../shell/catalog.js';
import { failureOf, request, send } from '../shell/requests.js';
import {
  type Draft,
  type DraftInstance,
  differing,
  draftInstancesOf,
  draftOf,
  everyInstance,
  valuesOf,
} from './draft.js';

/** A record being added or changed. It keeps to the Schema that it began with, so that no typing is ever dropped. */
export class Editor {
  readonly attributes: readonly Attribute[];
  readonly draft: Draft;
  /** The record as someone else has left it, once a save has met that. */
  newer: ApiRecord | 'deleted' | undefined;
  #saved: TextValues;
  readonly #stored = new Map<string, PictureSource>();
  readonly #chosen: ApiLink[] = [];

  constructor(
    private readonly catalog: Catalog,
    /** The version that the changes are of. */
    public base: ApiRecord | undefined,
  ) {
    this.attributes = catalog.schema.attributes;
    this.draft = draftOf(this.attributes, base?.values);
    this.#saved = this.values;
  }

  get values(): TextValues {
    return valuesOf(this.draft);
  }

  get changes(): Attribute[] {
    return differing(this.attributes, this.#saved, this.values);
  }

  pictureOf({ upload, text }: DraftInstance): PictureSource | undefined {
    if (upload) return this.catalog.uploaded(upload);
    const number = (this.base?.pictures.findIndex(({ path }) => path === text) ?? -1) + 1;
    return this.#stored.get(text) ?? (this.base && this.catalog.pictureOf(this.base, number));
  }

  linkOf(attribute: Attribute, key: string): ApiLink | undefined {
    return linkAmong(this.#chosen, attribute, key) ?? linkAmong(this.base?.links, attribute, key);
  }

  link(attribute: Attribute, instance: DraftInstance, { id, key, title }: Target): void {
    const { relation } = this.catalog.linkOf(attribute)!;
    this.#chosen.unshift({ attribute: attribute.path, relation, id, key, title });
    Object.assign(instance, { text: key, isTyped: false });
  }

  /** Gives the record and the operation's number, or nothing if it has met a `newer` version. Only what was changed is sent. */
  async save(): Promise<{ record: ApiRecord; operation: number | undefined } | undefined> {
    const { catalog, base } = this;
    await this.#storeUploads();
    const { values } = this;
    const placed = valuesOf(this.draft, true);
    const changes = Object.fromEntries(this.changes.map((one) => [one.name, instancesOf(placed, one)]));
    try {
      const { answer, operation } = await (base
        ? send<ApiRecord>('PATCH', catalog.api(`/records/${base.id}`, { version: base.version }), {
            values: changes,
          })
        : send<ApiRecord>('POST', catalog.api('/records'), { values }));
      this.#saved = values;
      return { record: answer, operation };
    } catch (error) {
      if (!base || failureOf(error).code !== 'conflict') throw error;
      this.newer = await request<ApiRecord>('GET', catalog.api(`/records/${base.id}`)).catch((error) => {
        if (failureOf(error).code !== 'not-found') throw error;
        return 'deleted' as const;
      });
      return undefined;
    }
  }

  /** Goes on from the newer version, with its values of these attributes. After a deletion, it goes on as a new record. */
  resolve(taken: readonly Attribute[]): void {
    this.base = this.newer === 'deleted' ? undefined : this.newer;
    this.#saved = this.base?.values ?? {};
    this.newer = undefined;
    // The places were those of the older version.
    for (const instance of everyInstance(this.draft)) instance.was = undefined;
    for (const attribute of taken) this.draft.set(attribute.name, draftInstancesOf(attribute, this.#saved));
  }

  async #storeUploads(): Promise<void> {
    for (const instance of everyInstance(this.draft)) {
      const { upload, text: name } = instance;
      if (!upload) continue;
      const { path } = await request<{ path: string }>('POST', this.catalog.api('/pictures', { upload, name }));
      this.#stored.set(path, this.catalog.uploaded(upload));
      Object.assign(instance, { text: path, upload: undefined });
    }
  }
}
