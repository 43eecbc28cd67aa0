import { useState } from 'preact/hooks';
import { FileButton } from '../parts/file-button.js';
import { FailureNotice } from '../parts/notices.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { fullLabelOf } from '../shell/catalog.js';
import type { DraftInstance } from './draft.js';
import { boxAttributes, type Form, useForm } from './form-context.js';
import { type ControlProps, TextControl } from './text-control.js';
import { uploadIn } from './uploads.js';

/** Gives the files to this box and to more like it. If some find no room, it gives the words that say so. */
export function takeFiles(form: Form, box: DraftInstance, files: readonly File[], replaces: boolean): string {
  const left = form.editor.addFiles(box, files, replaces).map(({ name }) => name);
  form.changed();
  return left.length > 0
    ? `${fullLabelOf(box.attribute)} holds only one file, so this was not taken: ${left.join(', ')}`
    : '';
}

/** What makes an element take dropped files, which then reach nothing around it. */
export function takingDrops(onFiles: (files: File[]) => void) {
  return {
    onDragOver: (event: DragEvent) => event.dataTransfer?.types.includes('Files') && event.preventDefault(),
    onDrop: (event: DragEvent) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      onFiles([...event.dataTransfer.files]);
    },
  };
}

/** A picture or a document: a path to type, or a file to upload. */
export function FileControl(props: ControlProps) {
  const { instance, label } = props;
  const form = useForm();
  const [leftOver, setLeftOver] = useState('');
  const isPicture = instance.attribute.type === 'image';
  const [upload, state] = [uploadIn(instance.text), form.editor.uploads.stateOf(instance)];
  const take = (files: File[]) => setLeftOver(takeFiles(form, instance, files, files.length === 1));
  const status = () => {
    if (state?.sending) return 'Uploading…';
    if (!state?.isSent) return '';
    return state.isUnkept ? 'This browser cannot keep it for you, so save soon.' : 'It is stored when you save.';
  };
  return (
    <div
      class={isPicture ? 'picture-control' : undefined}
      aria-busy={state?.sending !== undefined}
      {...takingDrops(take)}
    >
      {isPicture && <Thumbnail source={form.editor.pictureOf(instance)} size="small" />}
      <div>
        {upload ? (
          <input {...boxAttributes(form, instance, label)} type="text" readOnly value={upload.name} />
        ) : (
          <TextControl {...props} />
        )}
        <div class="actions file-actions">
          <FileButton
            label={isPicture ? 'Upload a picture' : 'Upload a document'}
            ofAnyKind={!isPicture}
            onFiles={take}
          />
          <span class="hint" aria-live="polite">
            {status()}
          </span>
        </div>
        <FailureNotice failure={state?.failure ?? (leftOver ? { code: 'usage', message: leftOver } : undefined)} />
      </div>
    </div>
  );
}
