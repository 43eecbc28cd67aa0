import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiRecord, Failure } from '../../api.js';
import { announce } from '../history/undo-offer.js';
import { NewTarget } from '../links/new-target.js';
import { FailurePage, toast } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { useAction, useAnswer } from '../shell/requests.js';
import { useLeaveGuard, useTitle } from '../shell/router.js';
import { Conflict } from './conflict.js';
import type { DraftInstance } from './draft.js';
import { Editor } from './editor.js';
import { Fields } from './fields.js';
import { type Form, FormContext } from './form-context.js';
import { useDraftForm } from './use-draft-form.js';

function Refusal({ failure: { message, problems = [] } }: { failure: Failure }) {
  return (
    <div class="notice bad" role="alert" tabIndex={-1}>
      <strong>The record was not saved.</strong>
      <ul>
        {[...new Set(problems.length > 0 ? problems.map((problem) => problem.message) : [message])].map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </div>
  );
}

function RecordForm({ record }: { record: ApiRecord | undefined }) {
  const catalog = useCatalog();
  const [editor] = useState(() => new Editor(catalog, record));
  const [creating, setCreating] = useState<{ attribute: Attribute; instance: DraftInstance; title: string }>();
  const { busy, failure, run } = useAction();
  const element = useRef<HTMLFormElement>(null);
  const { attributes, draft, base, newer } = editor;
  const title = base ? `Edit “${catalog.titleOf(base)}”` : 'Add a record';
  useTitle(title, catalog.name);
  useLeaveGuard(() => editor.changes.length > 0);

  const form: Form = {
    ...useDraftForm(editor, failure),
    create: (attribute, instance, title) => setCreating({ attribute, instance, title }),
  };
  useLayoutEffect(() => {
    const find = (selector: string) => element.current?.querySelector<HTMLElement>(selector);
    if (failure) (find('[aria-invalid=true]') ?? find('[role=alert]'))?.focus();
  }, [failure]);

  const save = (event: Event) => {
    event.preventDefault();
    run(async () => {
      const saved = await editor.save();
      if (!saved) return scrollTo(0, 0);
      const {
        record: { id, warnings = [] },
        operation,
      } = saved;
      announce(catalog.page(`/${id}`), {
        message: [base ? 'The changes are saved.' : `Record ${id} is added.`, ...warnings].join('\n'),
        operation,
      });
    });
  };
  const resolve = (taken: Parameters<Editor['resolve']>[0]) => {
    editor.resolve(taken);
    form.changed();
    toast('Look the form over, then save.');
  };

  return (
    <div class="editing">
      <h1 class="page-title">{title}</h1>
      {newer === 'deleted' && (
        <div class="conflict" role="alert">
          <h2>This record was deleted while you were editing</h2>
          <p>Nothing that you typed is lost.</p>
          <button type="button" class="primary" onClick={() => resolve([])}>
            Keep it as a new record
          </button>
        </div>
      )}
      {typeof newer === 'object' && (
        <Conflict
          attributes={attributes}
          base={base!.values}
          theirs={newer.values}
          mine={editor.values}
          onResolve={resolve}
        />
      )}
      <form
        ref={element}
        onSubmit={save}
        onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && save(event)}
      >
        {failure && <Refusal failure={failure} />}
        <FormContext.Provider value={form}>
          <Fields attributes={attributes} draft={draft} />
        </FormContext.Provider>
        <div class="actions save-bar">
          <button type="submit" class="primary" aria-disabled={busy}>
            Save
          </button>
          <a class="button" href={catalog.page(base ? `/${base.id}` : '')}>
            Cancel
          </a>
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

export function EditPage({ id }: { id?: number }) {
  const catalog = useCatalog();
  const { answer, failure, loading } = useAnswer<ApiRecord>(
    id === undefined ? undefined : catalog.api(`/records/${id}`),
  );
  if (!catalog.canWrite)
    return <FailurePage failure={{ code: 'refused', message: 'Editing is not open to you here.' }} />;
  if (failure) return <FailurePage failure={failure} />;
  return !loading && <RecordForm record={answer} />;
}
