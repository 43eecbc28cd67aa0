import { useState } from 'preact/hooks';
import { boxText, parseBox, parseRegion } from '../../../schema/region.js';
import { BoxDragger } from '../parts/box-dragger.js';
import { Icon } from '../parts/icon.js';
import { ZoomStage } from '../parts/zoom-stage.js';
import type { DraftInstance } from './draft.js';
import { boxAttributes, useForm } from './form-context.js';
import type { ControlProps } from './text-control.js';
import { uploadIn } from './uploads.js';

/** A text that is no region yet is all name, but for any numbers at its end. */
function partsOf(text: string): { name: string; place: string } {
  const region = parseRegion(text);
  if (region) return { name: region.name, place: 'box' in region ? boxText(region.box) : region.mask };
  const [, name = text, place = ''] = /^(.*?)\s+(\d*,[\d,\s]*)$/.exec(text) ?? [];
  return { name, place };
}

function regionText(name: string, place: string): string {
  if (place.trim() === '') return name.trim();
  const spelt = name.trim() || 'region';
  return `${/\s/.test(spelt) && !/^[\d,\s]*$/.test(place) ? `"${spelt}"` : spelt} ${place.trim()}`;
}

export function RegionControl({ instance, label, pictures }: ControlProps & { pictures: readonly DraftInstance[] }) {
  const form = useForm();
  const [parts, setParts] = useState(() => partsOf(instance.text));
  const [drawing, setDrawing] = useState(instance.text === '');
  const on = instance.on ?? pictures[0];
  const isOrphan = on !== undefined && !pictures.includes(on);
  const source = on && !isOrphan ? form.editor.pictureOf(on) : undefined;
  const set = (changed: Partial<typeof parts>, picture = on) => {
    const { name, place } = { ...parts, ...changed };
    setParts({ name, place });
    Object.assign(instance, { text: regionText(name, place), on: picture });
    form.changed();
  };
  const region = parseRegion(instance.text);
  return (
    <div class="region-control">
      <input
        {...boxAttributes(form, instance, label)}
        type="text"
        dir="auto"
        placeholder="Its name"
        autocomplete="off"
        value={parts.name}
        onInput={({ currentTarget }) => set({ name: currentTarget.value })}
      />
      <input
        type="text"
        aria-label={`Place of ${label}`}
        placeholder="x,y,width,height or a mask"
        autocomplete="off"
        value={parts.place}
        onInput={({ currentTarget }) => set({ place: currentTarget.value })}
      />
      {pictures.length > 1 && (
        <select
          aria-label={`Picture of ${label}`}
          value={pictures.indexOf(on!)}
          onInput={({ currentTarget }) => set({}, pictures[Number(currentTarget.value)])}
        >
          {pictures.map(({ key, text }, at) => (
            <option key={key} value={at}>
              On picture {at + 1}, {uploadIn(text)?.name ?? text.replace(/.*[\\/]/, '')}
            </option>
          ))}
        </select>
      )}
      <button type="button" disabled={!source} aria-pressed={drawing} onClick={() => setDrawing(!drawing)}>
        <Icon name="crop" /> Draw
      </button>
      {isOrphan && <p class="hint">Its picture has gone, so it will not be saved.</p>}
      {region && 'mask' in region && !isOrphan && on !== pictures[0] && (
        <p class="hint">A mask can lie only on the first picture.</p>
      )}
      {drawing && source && (
        <div class="drawing">
          <ZoomStage key={source.url} source={source} alt="">
            {(size) => (
              <BoxDragger
                size={size}
                label={`Box of ${label}`}
                box={parseBox(parts.place)}
                onBox={(box) => set({ place: boxText(box) })}
              />
            )}
          </ZoomStage>
          <p class="hint">Type a name, and drag a box on the picture.</p>
        </div>
      )}
    </div>
  );
}
