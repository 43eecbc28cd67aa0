import { instancesOf, type TextValues } from '../../../records/values.js';
import { namingPicture, parseRegion, pictureUnder } from '../../../schema/region.js';
import { type Attribute, leavesOf } from '../../../schema/schema.js';

/** One value, or one instance of a group, while it is being edited. The form changes it in place. */
export interface DraftInstance {
  readonly key: number;
  readonly attribute: Attribute;
  text: string;
  readonly fields: Draft;
  /** A link's `text` is as it was typed, and not the key of a chosen record. */
  isTyped?: boolean;
  /** Which of a group's stored instances it is, counted from 1. Its comments then stay with it, whatever is typed. */
  was?: number | undefined;
  /** The picture that a region lies on, wherever that moves and whatever file it is given. */
  on?: DraftInstance | undefined;
}

/** The instances of each attribute of a record or a group. */
export type Draft = Map<Attribute, DraftInstance[]>;

let lastKey = 0;

function newInstance(attribute: Attribute, text: string, fields: Draft = new Map()): DraftInstance {
  return { key: ++lastKey, attribute, text, fields };
}

/** A group comes with its default values. */
export function blankInstance(attribute: Attribute): DraftInstance {
  return newInstance(attribute, '', fieldsOf(attribute.children, undefined));
}

/** Without `values`, for what is new. There is an empty box to type in, unless that would itself add values. */
function draftInstancesOf(attribute: Attribute, values: TextValues | undefined): DraftInstance[] {
  const held = values ? instancesOf(values, attribute) : attribute.defaultValues;
  if (held.length > 0) {
    return held.map((one) =>
      typeof one === 'string'
        ? newInstance(attribute, one)
        : { ...newInstance(attribute, '', fieldsOf(attribute.children, one)), was: Number(one._was) || undefined },
    );
  }
  if (attribute.type === 'region') return [];
  if (attribute.type !== 'group') return [newInstance(attribute, '')];
  const hasDefaults = leavesOf(attribute).some(({ defaultValues }) => defaultValues.length > 0);
  return values || (hasDefaults && !attribute.required) ? [] : [blankInstance(attribute)];
}

function fieldsOf(attributes: readonly Attribute[], values: TextValues | undefined): Draft {
  return new Map(attributes.map((attribute) => [attribute, draftInstancesOf(attribute, values)]));
}

/** The pictures that a region among these fields can lie on: their own, or else those around them. */
export function picturesBeside(fields: Draft, outer: readonly DraftInstance[] = []): readonly DraftInstance[] {
  const lists = [...fields].filter(([{ type }]) => type === 'image');
  return lists.length === 0 ? outer : lists.flatMap(([, list]) => list.filter(({ text }) => text.trim() !== ''));
}

const pathsOf = (pictures: readonly DraftInstance[]) => pictures.map(({ text }) => text.trim());

function placeRegions(fields: Draft, outer?: readonly DraftInstance[]): void {
  const pictures = picturesBeside(fields, outer);
  for (const instance of [...fields.values()].flat()) {
    const region = instance.attribute.type === 'region' ? parseRegion(instance.text) : undefined;
    if (region) instance.on = pictures.find(({ text }) => text.trim() === pictureUnder(region, pathsOf(pictures)));
    placeRegions(instance.fields, pictures);
  }
}

export function draftOf(attributes: readonly Attribute[], values: TextValues | undefined): Draft {
  const draft = fieldsOf(attributes, values);
  placeRegions(draft);
  return draft;
}

/** A region names its picture only where it would else be taken for another's. Without its picture it is nothing. */
function textOf({ text, on }: DraftInstance, pictures: readonly DraftInstance[]): string {
  if (on && !pictures.includes(on)) return '';
  const region = on && parseRegion(text);
  if (!region || pictureUnder(region, pathsOf(pictures)) === on.text.trim()) return text;
  return namingPicture(text, on.text.trim());
}

/** Every attribute as a list, without what is empty. With `placed`, each instance of a group says which it was. */
export function valuesOf(draft: Draft, placed = false, outer?: readonly DraftInstance[]): TextValues {
  const pictures = picturesBeside(draft, outer);
  const lists = [...draft].map(([{ name, type }, instances]) => {
    const held = instances.flatMap((instance): (string | TextValues)[] => {
      if (type !== 'group') return [textOf(instance, pictures)].filter((text) => text.trim() !== '');
      const values = valuesOf(instance.fields, placed, pictures);
      if (Object.keys(values).length === 0) return [];
      return [placed && instance.was ? ({ ...values, _was: instance.was } as unknown as TextValues) : values];
    });
    return [name, held] as const;
  });
  return Object.fromEntries(lists.filter(([, instances]) => instances.length > 0)) as TextValues;
}

export function everyInstance(draft: Draft): DraftInstance[] {
  return [...draft.values()].flat().flatMap((instance) => [instance, ...everyInstance(instance.fields)]);
}

/** The place that each instance of a group will have when the draft is stored as it is now, by its key. */
export function placesIn(draft: Draft): Map<number, number> {
  const groups = [...draft.values()].map((list) =>
    list.filter(({ fields }) => Object.keys(valuesOf(fields)).length > 0),
  );
  return new Map(
    groups.flatMap((list) => list.flatMap(({ key, fields }, at) => [[key, at + 1] as const, ...placesIn(fields)])),
  );
}

/** A stored record's values, with each instance of a group saying which it is. */
export function withPlaces(attributes: readonly Attribute[], values: TextValues): TextValues {
  const draft = fieldsOf(attributes, values);
  const places = placesIn(draft);
  for (const instance of everyInstance(draft)) instance.was = places.get(instance.key);
  return valuesOf(draft, true);
}

/** The attributes in which two versions of a record differ. */
export function differing(attributes: readonly Attribute[], a: TextValues, b: TextValues): Attribute[] {
  const spelt = (attribute: Attribute, values: TextValues) => JSON.stringify(valuesOf(fieldsOf([attribute], values)));
  return attributes.filter((attribute) => spelt(attribute, a) !== spelt(attribute, b));
}

/** What a copy of a record starts with: not its files, its regions, or values that must be unique. */
export function copyOf(attributes: readonly Attribute[], values: TextValues): TextValues {
  const draft = fieldsOf(attributes, values);
  for (const instance of everyInstance(draft)) {
    const { unique, type } = instance.attribute;
    if (unique || type === 'image' || type === 'region' || type === 'file') instance.text = '';
  }
  return valuesOf(draft);
}

/** The first box of an attribute among these fields or below them. The groups on the way are added if need be. */
export function firstBox(fields: Draft, leaf: Attribute): DraftInstance {
  let step = leaf;
  while (!fields.has(step)) step = step.parent!;
  const list = fields.get(step)!;
  if (list.length === 0) list.push(blankInstance(step));
  return step === leaf ? list[0]! : firstBox(list[0]!.fields, leaf);
}

/** One more box like this one: beside it, or in a new instance of the nearest group that repeats. */
export function anotherBox(fields: Draft, box: DraftInstance): DraftInstance | undefined {
  for (const [attribute, list] of fields) {
    const holder = list.find((one) => one === box || everyInstance(one.fields).includes(box));
    const inner = holder && anotherBox(holder.fields, box);
    if (inner) return inner;
    if (!holder || !attribute.repeats) continue;
    list.push(blankInstance(attribute));
    return holder === box ? list.at(-1) : firstBox(list.at(-1)!.fields, box.attribute);
  }
  return undefined;
}

/** Takes an instance out, and with a picture its regions. */
export function removeInstance(fields: Draft, gone: DraftInstance): void {
  for (const list of fields.values()) {
    list.splice(0, list.length, ...list.filter((one) => one !== gone && one.on !== gone));
    for (const instance of list) removeInstance(instance.fields, gone);
  }
}
