import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import type { Choice, FormFailure } from '../../editing-api.js';
import { announce } from '../history/undo-offer.js';
import { NewTarget } from '../links/new-target.js';
import { toast } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { failureOf, useAction } from '../shell/requests.js';
import { askAgain, go, useLeaveGuard, useTitle } from '../shell/router.js';
import { Conflicts } from './conflict.js';
import { type DraftInstance, everyInstance, firstBox } from './draft.js';
import type { Editor } from './editor.js';
import { Fields } from './fields.js';
import { takeFiles, takingDrops } from './file-control.js';
import { type Form, FormContext } from './form-context.js';
import { Gone, Refusal, Strays } from './form-notices.js';
import type { KeptDraft } from './kept-draft.js';
import { useDraftForm } from './use-draft-form.js';

interface Props {
  readonly editor: Editor;
  readonly kept: KeptDraft;
  /** What stands under the heading. */
  readonly children: ComponentChildren;
}

export function RecordForm({ editor, kept, children }: Props) {
  const catalog = useCatalog();
  const [creating, setCreating] = useState<{ attribute: Attribute; instance: DraftInstance; title: string }>();
  const [settled, setSettled] = useState<FormFailure>();
  const { busy, failure: latest, run } = useAction();
  const failure: FormFailure | undefined = latest === settled ? undefined : latest;
  // The questions stay up while their answers are on the way.
  const asked = useRef<FormFailure['obstacle']>(undefined);
  if (!busy) asked.current = failure?.obstacle;
  const obstacle = asked.current;
  // An answer may meet a further conflict, and must not then be asked for again.
  const chosen = useRef<Record<string, Choice>>({});
  const addsAnother = useRef(false);
  const element = useRef<HTMLDivElement>(null);
  const base = editor.asNew ? undefined : editor.base;
  const title = base ? `Edit “${catalog.titleOf(base)}”` : 'Add a record';
  useTitle(title, catalog.name);
  useLeaveGuard(() => !kept.hasEnded && editor.isUnsaved);

  const form: Form = {
    ...useDraftForm(editor, failure, () => kept.update(editor)),
    create: (attribute, instance, title) => setCreating({ attribute, instance, title }),
  };
  const focusOn = (selector: string) => {
    const found = element.current?.querySelector<HTMLElement>(selector);
    found?.focus();
    return found;
  };
  useLayoutEffect(() => {
    if (failure && !obstacle && !focusOn('[aria-invalid=true]')) focusOn('[role=alert]');
  }, [failure]);

  const save = (choices?: Record<string, Choice>) =>
    run(async () => {
      if (editor.strays.length > 0) return focusOn('.conflict');
      const saved = await editor.save(Object.assign(chosen.current, choices)).catch((error) => {
        if ((failureOf(error) as FormFailure).obstacle?.kind !== 'schema') throw error;
        // The page then makes the form anew.
        askAgain();
      });
      if (!saved) return;
      const { id, record, merged, warnings, operation } = saved;
      const done = base ? 'The changes are saved.' : `Record ${id} is added.`;
      const lines = [merged ? `${done} What someone else changed meanwhile is kept too.` : done, ...warnings];
      // The user has gone elsewhere, and the draft now knows that it was saved.
      if (!element.current?.isConnected) return toast(lines.join('\n'));
      if (record && editor.isUnsaved) return toast(`${lines.join('\n')} What you typed since is not saved yet.`);
      kept.end({ discards: true });
      const next = addsAnother.current ? catalog.page('/new', { after: id }) : catalog.page(`/${id}`);
      announce(next, { message: lines.join('\n'), operation });
    });
  const saveAnd = (another: boolean) => (event: Event) => {
    event.preventDefault();
    addsAnother.current = another;
    save();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter') return;
    if (event.ctrlKey || event.metaKey) saveAnd(event.shiftKey)(event);
    // Enter in a one-line box would send the form.
    else if (event.target instanceof HTMLInputElement && event.target.type === 'text') event.preventDefault();
  };
  const cancel = () => {
    if (editor.isUnsaved && !confirm('Discard what you have typed?')) return;
    kept.end({ discards: true });
    go(catalog.page(base ? `/${base.id}` : ''));
  };
  const goOn = (change: () => void) => {
    change();
    setSettled(latest);
    form.changed();
    toast('Look the form over, then save.');
    focusOn('.save-bar .primary');
  };
  const onFiles = (files: File[]) => {
    const leaf = ['image', 'file'].flatMap((kind) => catalog.schema.all.filter(({ type }) => type === kind))[0];
    const left = leaf
      ? takeFiles(form, firstBox(editor.draft, leaf), files, false)
      : 'These records have no place for a file.';
    if (left) toast(left);
  };
  const isUploading = everyInstance(editor.draft).some((one) => editor.uploads.stateOf(one)?.sending);

  return (
    <div ref={element} class="editing">
      <h1 class="page-title">{title}</h1>
      {children}
      {!kept.isSafe && (
        <p class="notice">This browser cannot keep a draft, so a reload would lose what you have typed.</p>
      )}
      {editor.strays.length > 0 && <Strays form={form} />}
      {obstacle?.kind === 'gone' && (
        <Gone
          likely={obstacle.likely}
          onFound={(record) => goOn(() => editor.goOnFrom(record))}
          onKeep={() => goOn(() => Object.assign(editor, { asNew: true }))}
        />
      )}
      {obstacle?.kind === 'conflicts' && (
        <Conflicts conflicts={obstacle.conflicts} links={obstacle.links} busy={busy} onChoose={save} />
      )}
      <form onSubmit={saveAnd(false)} onKeyDown={onKeyDown} {...takingDrops(onFiles)}>
        {failure && (!obstacle || obstacle.kind === 'uploads') && (
          <Refusal failure={failure} isUnsure={editor.state.attempt !== undefined} />
        )}
        <FormContext.Provider value={form}>
          <Fields draft={editor.draft} />
        </FormContext.Provider>
        <div class="actions save-bar">
          <button type="submit" class="primary" aria-disabled={busy}>
            Save
          </button>
          <button type="button" aria-disabled={busy} onClick={saveAnd(true)}>
            Save and add another
          </button>
          <button type="button" class="quiet" onClick={cancel}>
            Cancel
          </button>
          <span class="hint" role="status">
            {busy && (isUploading ? 'Waiting for the upload…' : 'Saving…')}
          </span>
        </div>
      </form>
      {creating && (
        <NewTarget
          link={catalog.linkOf(creating.attribute)!}
          title={creating.title}
          onAdded={(target) => form.link(creating.attribute, creating.instance, target)}
          onClose={() => setCreating(undefined)}
        />
      )}
    </div>
  );
}
