import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { quoted } from '../../../base/text.js';
import type { Problem } from '../../../index.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiLink, Target } from '../../api.js';
import type { PictureSource } from '../shell/catalog.js';
import { type Draft, type DraftInstance, valuesOf } from './draft.js';

export interface Form {
  /** Why the instance was refused, by its key. */
  readonly errors: ReadonlyMap<number, string>;
  /** To be called after each change to the draft, with the instance that should get the keyboard, if any. */
  changed(focus?: DraftInstance): void;
  pictureOf(instance: DraftInstance): PictureSource | undefined;
  /** Where a stored or chosen key leads, if that is known. */
  linkOf(attribute: Attribute, key: string): ApiLink | undefined;
  link(attribute: Attribute, instance: DraftInstance, target: Target): void;
  /** Opens a form for a new target with this title. Absent in such a form. */
  readonly create?: (attribute: Attribute, instance: DraftInstance, title: string) => void;
}

export const FormContext = createContext<Form | undefined>(undefined);

export function useForm(): Form {
  return useContext(FormContext)!;
}

export const controlId = ({ key }: DraftInstance) => `instance-${key}`;

/** A problem names its attribute, and its message the value. Where it names none, the value is what is missing. */
export function placeProblems(
  attributes: readonly Attribute[],
  draft: Draft,
  problems: readonly Problem[],
  errors = new Map<number, string>(),
): Map<number, string> {
  for (const attribute of attributes) {
    const instances = draft.get(attribute.name) ?? [];
    for (const { message } of problems.filter((problem) => problem.attribute === attribute.path)) {
      const isNamed = ({ text }: DraftInstance) =>
        [' is ', ' has ', ' links to '].some((verb) => message.includes(verb + quoted(text.trim())));
      const isLacking =
        /is required$|cannot be removed/.test(message) && instances.every(({ text }) => text.trim() === '');
      const isCircular = attribute.role === 'parent' && message.includes('a part of itself');
      for (const { key } of isLacking || isCircular ? instances.slice(0, 1) : instances.filter(isNamed))
        errors.set(key, message);
    }
    // An empty instance of a group is not stored, so nothing in it is wrong.
    for (const { fields } of instances.filter(({ fields }) => Object.keys(valuesOf(fields)).length > 0)) {
      placeProblems(attribute.children, fields, problems, errors);
    }
  }
  return errors;
}
