import { instancesOf, type TextValues } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiLink, Target } from '../../api.js';
import type { Form, FormFailure, FormRecord, FormSaved, NamedValue } from '../../editing-api.js';
import { linkAmong } from '../../link-among.js';
import type { Catalog, PictureSource } from '../shell/catalog.js';
import { failureOf, RequestFailure, send } from '../shell/requests.js';
import {
  anotherBox,
  type Draft,
  type DraftInstance,
  differing,
  draftOf,
  everyInstance,
  firstBox,
  placesIn,
  valuesOf,
  withPlaces,
} from './draft.js';
import { type Attempt, type DraftState, randomName } from './draft-store.js';
import { fitted } from './fit-schema.js';
import { Uploads, uploadIn } from './uploads.js';

/** The state of a form that is opened on a record, or for a new one that starts with `values` or else the defaults. */
export function freshState(
  { schema }: Catalog,
  base?: FormRecord,
  values?: TextValues,
  links = base?.links,
): DraftState {
  const start = base
    ? withPlaces(schema.attributes, base.values)
    : (values ?? valuesOf(draftOf(schema.attributes, undefined)));
  return {
    schema: schema.text,
    base,
    before: base ? start : {},
    values: start,
    strays: [],
    links: links ?? [],
    keys: {},
  };
}

/** After these the server has certainly not saved the form. After any other failure it may have. */
const isRefusal = ({ code }: FormFailure) => ['data', 'conflict', 'usage', 'limit'].includes(code);

/** A record being added or changed. */
export class Editor {
  draft!: Draft;
  /** The version that the changes are of. */
  base: FormRecord | undefined;
  /** That has been deleted, and is to be stored again. */
  asNew: boolean;
  strays: NamedValue[];
  readonly uploads: Uploads;
  /** Called after each change that should be shown and kept. */
  onChange = () => {};
  #before: TextValues;
  #attempt: Attempt | undefined;
  /** Of the groups in the attempt. A reload forgets them, and the server then tells instances by their values. */
  #places = new Map<number, number>();
  #links: readonly ApiLink[];

  /** If the state is of another Schema, `current` should be the record as it is now. */
  constructor(
    public catalog: Catalog,
    state: DraftState,
    current?: FormRecord,
  ) {
    this.base = state.base;
    this.asNew = state.asNew ?? false;
    this.#attempt = state.attempt;
    this.#links = state.links;
    this.uploads = new Uploads(
      () => this.catalog,
      { ...state.keys },
      () => this.onChange(),
    );
    const [typed, stored] = [[] as NamedValue[], [] as NamedValue[]];
    const values = fitted(this.attributes, state.values, typed);
    this.#before = fitted(this.attributes, state.before, stored);
    // What was only shown, and not typed, has gone wherever the change of Schema took it.
    const shown = new Set(stored.map(({ attribute, text }) => `${attribute} ${text}`));
    const isTyped = ({ attribute, text }: NamedValue) => !shown.has(`${attribute} ${text}`);
    this.strays = [...state.strays, ...typed.filter(isTyped)];
    const isBlank = !this.base && differing(this.attributes, values, this.#blank).length === 0;
    this.#show(isBlank ? undefined : values);
    if (current) this.goOnFrom(current);
    void this.uploads.settle(everyInstance(this.draft));
  }

  get attributes(): readonly Attribute[] {
    return this.catalog.schema.attributes;
  }

  get values(): TextValues {
    return valuesOf(this.draft);
  }

  get state(): DraftState {
    const { base, asNew, strays, catalog, uploads, draft } = this;
    const [before, values, links, attempt] = [this.#before, valuesOf(draft, true), this.#links, this.#attempt];
    return { schema: catalog.schema.text, base, asNew, before, values, strays, links, keys: uploads.keys, attempt };
  }

  /** Whether anything would be lost with it. */
  get isUnsaved(): boolean {
    if (this.asNew || this.#attempt || this.strays.length > 0) return true;
    return differing(this.attributes, this.base ? this.#before : this.#blank, this.values).length > 0;
  }

  get #blank(): TextValues {
    return valuesOf(draftOf(this.attributes, undefined));
  }

  pictureOf(instance: DraftInstance): PictureSource | undefined {
    const upload = uploadIn(instance.text);
    if (upload)
      return this.uploads.stateOf(instance)?.isSent ? this.catalog.uploaded(this.uploads.keys[upload.id]!) : undefined;
    const number = (this.base?.pictures.findIndex(({ path }) => path === instance.text) ?? -1) + 1;
    return this.base && !this.asNew ? this.catalog.pictureOf(this.base, number) : undefined;
  }

  linkOf(attribute: Attribute, key: string): ApiLink | undefined {
    return linkAmong(this.#links, attribute, key);
  }

  link(attribute: Attribute, instance: DraftInstance, { id, key, title }: Target): void {
    const { relation } = this.catalog.linkOf(attribute)!;
    this.#links = [{ attribute: attribute.path, relation, id, key, title }, ...this.#links];
    Object.assign(instance, { text: key, isTyped: false });
  }

  /** Gives each file a box like this one, which itself takes one if it is empty or `replaces`. Gives those left over. */
  addFiles(box: DraftInstance, files: readonly File[], replaces: boolean): File[] {
    return files.filter((file, at) => {
      const taker = at === 0 && (replaces || box.text === '') ? box : anotherBox(this.draft, box);
      if (taker) this.uploads.put(taker, file);
      return !taker;
    });
  }

  /** Gives a stray value to an attribute, beside what that has if it repeats, and else in its place. */
  place(stray: NamedValue, attribute: Attribute | undefined): DraftInstance | undefined {
    this.strays = this.strays.filter((one) => one !== stray);
    if (!attribute) return undefined;
    const first = firstBox(this.draft, attribute);
    const box = (first.text !== '' && anotherBox(this.draft, first)) || first;
    return Object.assign(box, { text: stray.text, isTyped: attribute.link !== undefined });
  }

  /** Takes this version's values wherever nothing was changed. The changes stay changes of what the form had shown. */
  goOnFrom(record: FormRecord): void {
    const { attributes } = this;
    const changed = new Set(differing(attributes, this.#before, this.values));
    const stored = withPlaces(attributes, record.values);
    const mixed = (own: TextValues) =>
      Object.fromEntries(
        attributes.map((one) => [one.name, instancesOf(changed.has(one) ? own : stored, one)]),
      ) as TextValues;
    const values = mixed(valuesOf(this.draft, true));
    [this.base, this.asNew, this.#before] = [record, false, mixed(this.#before)];
    this.#links = [...(record.links ?? []), ...this.#links];
    // New boxes would take the keyboard from whoever is typing.
    if (differing(attributes, values, this.values).length > 0) this.#show(values);
  }

  /**
   * Waits for the uploads, and sends what was changed. What is typed meanwhile stays as a change of the saved record.
   * It throws a `RequestFailure`, which may have an obstacle.
   */
  async save(choices?: Form['choices']): Promise<FormSaved> {
    const earlier = await (this.#attempt &&
      this.#send(this.#attempt).catch((error) => {
        if (!isRefusal(failureOf(error))) throw error;
      }));
    if (earlier && !this.isUnsaved) return earlier;
    return this.#saveNow(choices, false).catch((error) => {
      if ((failureOf(error) as FormFailure).obstacle?.kind !== 'uploads') throw error;
      return this.#saveNow(choices, true);
    });
  }

  async #saveNow(choices: Form['choices'], uploadsAgain: boolean): Promise<FormSaved> {
    let again = uploadsAgain;
    // More may be chosen while these are on their way.
    do {
      const [failure] = await this.uploads.settle(everyInstance(this.draft), again);
      if (failure) throw new RequestFailure(failure);
      again = false;
    } while (
      everyInstance(this.draft).some((one) => this.uploads.stateOf(one)?.isSent === undefined && uploadIn(one.text))
    );

    const { base, asNew, values } = this;
    const changed = differing(this.attributes, this.#before, values);
    const part = (all: TextValues) => Object.fromEntries(changed.map((one) => [one.name, instancesOf(all, one)]));
    const form: Form = {
      key: randomName(),
      schema: this.catalog.schema.text,
      opened: base && { id: base.id, text: base.text, freshFrom: base.freshFrom },
      asNew,
      before: base && part(valuesOf(draftOf(this.attributes, this.#before))),
      values: part(valuesOf(this.draft, true)),
      choices,
    };
    [this.#attempt, this.#places] = [{ form, values }, placesIn(this.draft)];
    this.onChange();
    return this.#send(this.#attempt).catch((error) => {
      if (failureOf(error).code === 'refused') this.#attempt = undefined;
      throw error;
    });
  }

  async #send(attempt: Attempt): Promise<FormSaved> {
    try {
      const { answer, operation } = await send<FormSaved>(
        'POST',
        this.catalog.api('/forms'),
        this.uploads.forServer(attempt.form),
      );
      this.#afterSaving(attempt, answer);
      return { ...answer, operation: operation ?? answer.operation };
    } catch (error) {
      if (isRefusal(failureOf(error))) this.#attempt = undefined;
      throw error;
    } finally {
      this.onChange();
    }
  }

  #afterSaving({ values }: Attempt, { record, paths }: FormSaved): void {
    const stored = (text: string) => {
      const sent = this.uploads.forServer(text);
      const upload = Object.keys(paths).find((one) => sent.endsWith(one));
      return upload ? sent.slice(0, -upload.length) + paths[upload] : text;
    };
    for (const instance of everyInstance(this.draft)) {
      Object.assign(instance, { text: stored(instance.text), was: this.#places.get(instance.key) });
    }
    const sent = JSON.parse(JSON.stringify(values), (_, held) => (typeof held === 'string' ? stored(held) : held));
    [this.#attempt, this.#before] = [undefined, fitted(this.attributes, sent, [])];
    if (record) this.goOnFrom(record);
    // It has been deleted again since. Whatever is saved next is all of a new record.
    else [this.base, this.#before] = [undefined, {}];
  }

  #show(values: TextValues | undefined): void {
    this.draft = draftOf(this.attributes, values);
    for (const instance of everyInstance(this.draft)) {
      const { attribute, text } = instance;
      if (text !== '' && this.catalog.linkOf(attribute)) instance.isTyped = !this.linkOf(attribute, text);
    }
  }
}
