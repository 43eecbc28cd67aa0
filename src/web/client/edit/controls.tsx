import { useState } from 'preact/hooks';
import { type Box, parseRegion } from '../../../schema/region.js';
import type { Attribute } from '../../../schema/schema.js';
import { LinkControl } from '../links/link-control.js';
import { BoxDragger } from '../parts/box-dragger.js';
import { FileButton } from '../parts/file-button.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice } from '../parts/notices.js';
import { Stage } from '../parts/stage.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { boxText } from '../query/like.js';
import { type PictureSource, useCatalog } from '../shell/catalog.js';
import { useAction } from '../shell/requests.js';
import type { DraftInstance } from './draft.js';
import { controlId, useForm } from './form-context.js';

const EXAMPLES: Partial<Record<Attribute['type'], string>> = {
  date: 'Such as 1839-05-07, c. 1890 or today',
  image: 'A path inside the catalog’s folder',
  file: 'A path inside the catalog’s folder',
  region: 'A name, then x,y,width,height',
};

export interface ControlProps {
  readonly attribute: Attribute;
  readonly instance: DraftInstance;
  readonly label: string;
  /** The picture that a region here lies on. */
  readonly picture: PictureSource | undefined;
}

function TextControl({ attribute: { type, choices, required }, instance, label }: ControlProps) {
  const form = useForm();
  const hasError = form.errors.has(instance.key);
  const shared = {
    id: controlId(instance),
    value: instance.text,
    'aria-label': label,
    'aria-required': required,
    'aria-invalid': hasError,
    'aria-describedby': hasError ? `${controlId(instance)}-error` : undefined,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => {
      Object.assign(instance, { text: currentTarget.value, upload: undefined });
      form.changed();
    },
  };
  if (choices) {
    // A stored value that is none of the choices stays until another is chosen.
    return (
      <select {...shared}>
        {[...new Set(['', ...choices, instance.text])].map((choice) => (
          <option key={choice} value={choice}>
            {choice}
          </option>
        ))}
      </select>
    );
  }
  // A one-line box would drop a value's line ends.
  if (type === 'string' || instance.text.includes('\n')) {
    return <textarea {...shared} dir="auto" rows={Math.min(12, instance.text.split('\n').length)} />;
  }
  return <input {...shared} type="text" class={type} placeholder={EXAMPLES[type]} autocomplete="off" />;
}

function PictureControl(props: ControlProps) {
  const { instance } = props;
  const [catalog, form] = [useCatalog(), useForm()];
  const { busy, failure, run } = useAction();
  const use = (file: File) =>
    run(async () => {
      Object.assign(instance, { upload: (await catalog.upload(file)).key, text: file.name });
      form.changed();
    });
  const onDrop = (event: DragEvent) => {
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    use(event.dataTransfer.files[0]);
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: dropping is a shortcut for the button
    <div class="picture-control" aria-busy={busy} onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
      <Thumbnail source={form.pictureOf(instance)} size="small" />
      <div>
        <TextControl {...props} />
        <div class="actions">
          <FileButton label="Upload a picture" onFile={use} />
          <span class="hint">{busy ? 'Uploading…' : instance.upload && 'It is stored when you save.'}</span>
        </div>
        <FailureNotice failure={failure} />
      </div>
    </div>
  );
}

function RegionControl(props: ControlProps) {
  const { instance, picture, label } = props;
  const form = useForm();
  const [drawing, setDrawing] = useState(instance.text === '');
  const region = parseRegion(instance.text);
  const onBox = (box: Box) => {
    instance.text = `${region?.name ?? (instance.text.replace(/\s+\d*,[\d,\s]*$/, '').trim() || 'region')} ${boxText(box)}`;
    form.changed();
  };
  return (
    <div class="region-control">
      <TextControl {...props} />
      <button type="button" disabled={!picture} aria-pressed={drawing} onClick={() => setDrawing(!drawing)}>
        <Icon name="crop" /> Draw
      </button>
      {drawing && picture && (
        <div class="drawing">
          <Stage key={picture.url} source={picture} size="large" alt="">
            {(size) => (
              <BoxDragger
                size={size}
                label={`Box of ${label}`}
                box={region && 'box' in region ? region.box : undefined}
                onBox={onBox}
              />
            )}
          </Stage>
          <p class="hint">Type a name, and drag a box on the picture.</p>
        </div>
      )}
    </div>
  );
}

export function Control(props: ControlProps) {
  const { type } = props.attribute;
  if (useCatalog().linkOf(props.attribute)) return <LinkControl {...props} />;
  const Kind = type === 'image' ? PictureControl : type === 'region' ? RegionControl : TextControl;
  return <Kind {...props} />;
}
