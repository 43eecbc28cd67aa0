import { instancesOf, type TextValues } from '../../../records/values.js';
import { type Attribute, leavesOf } from '../../../schema/schema.js';

/** One value, or one instance of a group, while it is being edited. The form changes it in place. */
export interface DraftInstance {
  readonly key: number;
  text: string;
  readonly fields: Draft;
  /** The key of a picture that is not yet stored. `text` is then the name of its file. */
  upload?: string | undefined;
  /** A link's `text` is as it was typed, and not the key of a chosen record. */
  isTyped?: boolean;
  /** Which of a group's stored instances it is, counted from 1. Its comments then stay with it, whatever is typed. */
  was?: number | undefined;
}

/** The instances of each attribute of a record or a group, by its name. */
export type Draft = Map<string, DraftInstance[]>;

let lastKey = 0;

const newInstance = (text: string, fields: Draft = new Map()): DraftInstance => ({ key: ++lastKey, text, fields });

/** A group comes with its default values. */
export function blankInstance(attribute: Attribute): DraftInstance {
  return newInstance('', draftOf(attribute.children, undefined));
}

/** Without `values`, for what is new. There is an empty box to type in, unless that would itself add values. */
export function draftInstancesOf(attribute: Attribute, values: TextValues | undefined): DraftInstance[] {
  const held = values ? instancesOf(values, attribute) : attribute.defaultValues;
  if (held.length > 0) {
    return held.map((one, at) =>
      typeof one === 'string'
        ? newInstance(one)
        : { ...newInstance('', draftOf(attribute.children, one)), was: at + 1 },
    );
  }
  if (attribute.type === 'region') return [];
  if (attribute.type !== 'group') return [newInstance('')];
  const hasDefaults = leavesOf(attribute).some(({ defaultValues }) => defaultValues.length > 0);
  return values || (hasDefaults && !attribute.required) ? [] : [blankInstance(attribute)];
}

export function draftOf(attributes: readonly Attribute[], values: TextValues | undefined): Draft {
  return new Map(attributes.map((attribute) => [attribute.name, draftInstancesOf(attribute, values)]));
}

/** Every attribute as a list, without what is empty. With `placed`, each instance of a group says which it was. */
export function valuesOf(draft: Draft, placed = false): TextValues {
  const lists = [...draft].map(([name, instances]) => {
    const held = instances.map(({ text, fields, was }) => {
      if (fields.size === 0) return text;
      const values = valuesOf(fields, placed);
      return placed && was && Object.keys(values).length > 0 ? { ...values, _was: was } : values;
    });
    return [name, held.filter((one) => (typeof one === 'string' ? one !== '' : Object.keys(one).length > 0))] as const;
  });
  return Object.fromEntries(lists.filter(([, instances]) => instances.length > 0)) as TextValues;
}

/** The attributes in which two versions of a record differ. */
export function differing(attributes: readonly Attribute[], a: TextValues, b: TextValues): Attribute[] {
  const spelt = (attribute: Attribute, values: TextValues) => JSON.stringify(valuesOf(draftOf([attribute], values)));
  return attributes.filter((attribute) => spelt(attribute, a) !== spelt(attribute, b));
}

export function everyInstance(draft: Draft): DraftInstance[] {
  return [...draft.values()].flat().flatMap((instance) => [instance, ...everyInstance(instance.fields)]);
}
