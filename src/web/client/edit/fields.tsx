import type { Attribute } from '../../../schema/schema.js';
import { Icon, IconButton } from '../parts/icon.js';
import { PrivateMark } from '../parts/private-mark.js';
import { labelOf, type PictureSource } from '../shell/catalog.js';
import { Control } from './controls.js';
import { blankInstance, type Draft, type DraftInstance } from './draft.js';
import { controlId, useForm } from './form-context.js';

interface FieldProps {
  readonly attribute: Attribute;
  readonly instances: DraftInstance[];
  readonly picture: PictureSource | undefined;
}

function Field({ attribute, instances, picture }: FieldProps) {
  const form = useForm();
  const label = labelOf(attribute);
  const isGroup = attribute.type === 'group';
  const add = () => {
    instances.push(blankInstance(attribute));
    form.changed(instances.at(-1));
  };
  const remove = (at: number) => {
    instances.splice(at, 1);
    form.changed(instances[at] ?? instances.at(-1));
  };
  return (
    <div class={isGroup ? 'field group' : 'field'}>
      <label class="name" for={instances[0] && !isGroup ? controlId(instances[0]) : undefined}>
        {label}
        {attribute.required && <span class="hint"> required</span>}
        <PrivateMark attribute={attribute} />
      </label>
      <div class="draft-instances">
        {instances.map((instance, at) => {
          const name = instances.length > 1 ? `${label} ${at + 1}` : label;
          const error = form.errors.get(instance.key);
          return (
            <div key={instance.key} class="draft-instance">
              {isGroup ? (
                <fieldset id={controlId(instance)} aria-label={name}>
                  <Fields attributes={attribute.children} draft={instance.fields} picture={picture} />
                </fieldset>
              ) : (
                <Control attribute={attribute} instance={instance} label={name} picture={picture} />
              )}
              {(isGroup || instances.length > 1 || attribute.type === 'region') && (
                <IconButton icon="close" label={`Remove ${name}`} onClick={() => remove(at)} />
              )}
              {error && (
                <p id={`${controlId(instance)}-error`} class="error">
                  {error.replace(attribute.path, () => label)}
                </p>
              )}
            </div>
          );
        })}
        {(attribute.repeats || instances.length === 0) && (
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
    <Field key={attribute.name} attribute={attribute} instances={draft.get(attribute.name) ?? []} picture={picture} />
  ));
}
