import type { Attribute } from '../../../schema/schema.js';
import { Icon } from '../parts/icon.js';
import { labelOf, type PictureSource } from '../shell/catalog.js';
import { Control } from './controls.js';
import { blankEntry, type Draft, type Entry } from './draft.js';
import { controlId, useForm } from './form-context.js';

interface FieldProps {
  readonly attribute: Attribute;
  readonly entries: Entry[];
  readonly picture: PictureSource | undefined;
}

function Field({ attribute, entries, picture }: FieldProps) {
  const form = useForm();
  const label = labelOf(attribute);
  const isGroup = attribute.type === 'group';
  const add = () => {
    entries.push(blankEntry(attribute));
    form.changed(entries.at(-1));
  };
  const remove = (at: number) => {
    entries.splice(at, 1);
    form.changed(entries[at] ?? entries.at(-1));
  };
  return (
    <div class={isGroup ? 'field group' : 'field'}>
      <label class="name" for={entries[0] && !isGroup ? controlId(entries[0]) : undefined}>
        {label}
        {attribute.required && <span class="hint"> required</span>}
      </label>
      <div class="entries">
        {entries.map((entry, at) => {
          const name = entries.length > 1 ? `${label} ${at + 1}` : label;
          const error = form.errors.get(entry.key);
          return (
            <div key={entry.key} class="entry">
              {isGroup ? (
                <fieldset id={controlId(entry)} aria-label={name}>
                  <Fields attributes={attribute.children} draft={entry.fields} picture={picture} />
                </fieldset>
              ) : (
                <Control attribute={attribute} entry={entry} label={name} picture={picture} />
              )}
              {(isGroup || entries.length > 1 || attribute.type === 'region') && (
                <button type="button" class="quiet icon" aria-label={`Remove ${name}`} onClick={() => remove(at)}>
                  <Icon name="close" />
                </button>
              )}
              {error && (
                <p id={`${controlId(entry)}-error`} class="error">
                  {error.replace(attribute.path, () => label)}
                </p>
              )}
            </div>
          );
        })}
        {(attribute.repeats || entries.length === 0) && (
          <button type="button" class="link" aria-label={`Add ${label}`} onClick={add}>
            <Icon name="plus" /> Add
          </button>
        )}
      </div>
    </div>
  );
}

interface Props {
  readonly attributes: readonly Attribute[];
  readonly draft: Draft;
  readonly picture?: PictureSource | undefined;
}

/** The fields of a record or of one instance of a group. */
export function Fields({ attributes, draft, picture: outer }: Props) {
  const form = useForm();
  // A region lies on the first picture of its own group, or else of the nearest group around it.
  const images = attributes.filter(({ type }) => type === 'image').flatMap(({ name }) => draft.get(name) ?? []);
  const first = images.find(({ text }) => text !== '');
  const picture = images.length === 0 ? outer : first && form.pictureOf(first);
  return attributes.map((attribute) => (
    <Field key={attribute.name} attribute={attribute} entries={draft.get(attribute.name) ?? []} picture={picture} />
  ));
}
