import type { Attribute } from '../../../schema/schema.js';
import { LinkControl } from '../links/link-control.js';
import { Icon, IconButton } from '../parts/icon.js';
import { PrivateMark } from '../parts/private-mark.js';
import { labelOf, useCatalog } from '../shell/catalog.js';
import { blankInstance, type Draft, type DraftInstance, picturesBeside, removeInstance } from './draft.js';
import { FileControl } from './file-control.js';
import { controlId, useForm } from './form-context.js';
import { RegionControl } from './region-control.js';
import { TextControl } from './text-control.js';

interface FieldProps {
  readonly attribute: Attribute;
  readonly instances: DraftInstance[];
  /** Those that a region here can lie on. */
  readonly pictures: readonly DraftInstance[];
}

function Control({
  instance,
  label,
  pictures,
}: Pick<FieldProps, 'pictures'> & { instance: DraftInstance; label: string }) {
  const { attribute } = instance;
  if (useCatalog().linkOf(attribute)) return <LinkControl attribute={attribute} instance={instance} label={label} />;
  if (attribute.type === 'region') return <RegionControl instance={instance} label={label} pictures={pictures} />;
  const Kind = attribute.type === 'image' || attribute.type === 'file' ? FileControl : TextControl;
  return <Kind instance={instance} label={label} />;
}

function Field({ attribute, instances, pictures }: FieldProps) {
  const form = useForm();
  const label = labelOf(attribute);
  const isGroup = attribute.type === 'group';
  const isFile = attribute.type === 'image' || attribute.type === 'file';
  const add = () => {
    instances.push(blankInstance(attribute));
    form.changed(instances.at(-1));
  };
  const remove = (at: number) => {
    removeInstance(form.editor.draft, instances[at]!);
    if (isFile && instances.length === 0) return add();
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
                  <Fields draft={instance.fields} pictures={pictures} />
                </fieldset>
              ) : (
                <Control instance={instance} label={name} pictures={pictures} />
              )}
              {(isGroup || instances.length > 1 || attribute.type === 'region' || (isFile && instance.text !== '')) && (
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
          <button type="button" class="link" onClick={add}>
            <Icon name="plus" /> Add {label}
          </button>
        )}
      </div>
    </div>
  );
}

/** The fields of a record or of one instance of a group. */
export function Fields({ draft, pictures: outer }: { draft: Draft; pictures?: readonly DraftInstance[] }) {
  const pictures = picturesBeside(draft, outer);
  return [...draft].map(([attribute, instances]) => (
    <Field key={attribute.name} attribute={attribute} instances={instances} pictures={pictures} />
  ));
}
