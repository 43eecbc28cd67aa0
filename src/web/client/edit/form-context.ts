import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiLink, Target } from '../../api.js';
import type { FormProblem } from '../../editing-api.js';
import { type Draft, type DraftInstance, valuesOf } from './draft.js';
import type { Editor } from './editor.js';

export interface Form {
  readonly editor: Editor;
  /** Why the instance was refused, by its key. */
  readonly errors: ReadonlyMap<number, string>;
  /** To be called after each change to the draft, with the instance that should get the keyboard, if any. */
  changed(focus?: DraftInstance): void;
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

/** What every box says of itself to a screen reader. */
export function boxAttributes({ errors }: Form, instance: DraftInstance, label: string) {
  const hasError = errors.has(instance.key);
  return {
    id: controlId(instance),
    'aria-label': label,
    'aria-required': instance.attribute.required,
    'aria-invalid': hasError,
    'aria-describedby': hasError ? `${controlId(instance)}-error` : undefined,
  };
}

/** A problem without a value is about one that is lacking. `asSent` gives an instance's text as the server had it. */
export function placeProblems(
  draft: Draft,
  problems: readonly FormProblem[],
  asSent: (text: string) => string,
  errors = new Map<number, string>(),
): Map<number, string> {
  for (const [attribute, instances] of draft) {
    for (const { message, value } of problems.filter((problem) => problem.attribute === attribute.path)) {
      const isAtFault = ({ text }: DraftInstance) =>
        asSent(text.trim()) === value || (attribute.type === 'region' && value?.startsWith(`${text.trim()} on `));
      const isLacking = value === undefined && instances.every(({ text }) => text.trim() === '');
      for (const { key } of isLacking ? instances.slice(0, 1) : instances.filter(isAtFault)) errors.set(key, message);
    }
    // An empty instance of a group is not stored, so nothing in it is wrong.
    for (const { fields } of instances.filter(({ fields }) => Object.keys(valuesOf(fields)).length > 0)) {
      placeProblems(fields, problems, asSent, errors);
    }
  }
  return errors;
}
