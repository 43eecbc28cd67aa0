import { useEffect, useState } from 'preact/hooks';
import type { Description, Failure, Overview } from '../../api.js';
import type { FormRecord } from '../../editing-api.js';
import { TIME } from '../history/wording.js';
import { Icon } from '../parts/icon.js';
import { FailurePage } from '../parts/notices.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { LockedPage } from '../shell/locking.js';
import { failureOf, RequestFailure, request } from '../shell/requests.js';
import { askAgain } from '../shell/router.js';
import { copyOf } from './draft.js';
import { allDrafts, type DraftState, ownDraft } from './draft-store.js';
import { Editor, freshState } from './editor.js';
import { OtherDrafts } from './form-notices.js';
import { KeptDraft } from './kept-draft.js';
import { RecordForm } from './record-form.js';

const recordOf = (catalog: Catalog, id: number | string) => request<FormRecord>('GET', catalog.api(`/forms/${id}`));

/**
 * Under a new Schema the stored text may have been rewritten, so the form goes on from the record as it is now.
 * Undefined while the page has not caught up with the Schema: just after unlocking it still has the public one.
 */
async function resumed(catalog: Catalog, state: DraftState): Promise<Editor | undefined> {
  const { base, schema, asNew } = state;
  if (schema === catalog.schema.text) return new Editor(catalog, state);
  if ((await request<Overview>('GET', '/api/relations')).writing !== 'allowed') {
    throw new RequestFailure({ code: 'refused', message: 'Editing is locked.' });
  }
  if ((await request<Description>('GET', catalog.api(''))).schema.text !== catalog.schema.text) return undefined;
  // Without a number of its own, the record there may be another.
  if (!base || asNew || base.freshFrom !== undefined) return new Editor(catalog, state);
  const current = await recordOf(catalog, base.id).catch((error) => {
    if (failureOf(error).code !== 'not-found') throw error;
    return undefined;
  });
  return new Editor(catalog, state, current);
}

async function started(catalog: Catalog, id: number | undefined, copied: string | null): Promise<Editor> {
  if (id !== undefined) return new Editor(catalog, freshState(catalog, await recordOf(catalog, id)));
  const model = copied === null ? undefined : await recordOf(catalog, encodeURIComponent(copied));
  const values = model && copyOf(catalog.schema.attributes, model.values);
  return new Editor(catalog, freshState(catalog, undefined, values, model?.links));
}

interface Opened {
  readonly editor: Editor;
  readonly kept: KeptDraft;
  /** When the draft that it goes on from was last changed. */
  readonly resumedFrom?: number | undefined;
  readonly hasNewSchema: boolean;
}

interface Props {
  readonly id?: number;
  readonly address: URL;
}

function OpenedForm({ id, address, onRestart }: Props & { onRestart: () => void }) {
  const catalog = useCatalog();
  const [opened, setOpened] = useState<Opened>();
  const [failure, setFailure] = useState<Failure>();
  const [copied, after] = ['copy', 'after'].map((name) => address.searchParams.get(name)) as [
    string | null,
    string | null,
  ];
  const page = id !== undefined ? `/${id}/edit` : copied === null ? '/new' : `/new?copy=${encodeURIComponent(copied)}`;

  useEffect(() => {
    if (!catalog.canWrite) return;
    if (opened?.editor.catalog.schema.text === catalog.schema.text) return;
    let isWanted = true;
    const draft = opened ? undefined : ownDraft(catalog.name, page);
    const state = opened?.editor.isUnsaved ? opened.editor.state : draft?.state;
    (state ? resumed(catalog, state) : started(catalog, id, copied)).then(
      (editor) => {
        if (!isWanted) return;
        if (!editor) return askAgain();
        const kept = opened?.kept ?? new KeptDraft(page, draft);
        if (opened) opened.editor.onChange = () => {};
        const hasNewSchema = state !== undefined && state.schema !== catalog.schema.text;
        setOpened({ editor, kept, resumedFrom: draft?.time, hasNewSchema });
        setFailure(undefined);
      },
      (error) => isWanted && setFailure(failureOf(error)),
    );
    return () => {
      isWanted = false;
    };
  }, [catalog]);
  useEffect(() => () => opened?.kept.leave(), [opened?.kept]);

  if (!catalog.canWrite || (failure?.code === 'refused' && !opened)) {
    return <LockedPage note={ownDraft(catalog.name, page) && 'Your draft is kept, and comes back when you do.'} />;
  }
  if (!opened) return failure && <FailurePage failure={failure} />;
  const { editor, kept, resumedFrom, hasNewSchema } = opened;
  const own = ownDraft(catalog.name, page)?.id;
  const others = allDrafts().filter(
    (draft) => draft.relation === catalog.name && draft.id !== own && (id === undefined || draft.page === page),
  );
  const restart = (discards: boolean) => {
    kept.end({ discards });
    onRestart();
  };
  return (
    <RecordForm key={editor.catalog.schema.text} editor={editor} kept={kept}>
      {resumedFrom !== undefined && (
        <div class="notice drafts">
          <div class="actions">
            <p role="status">This is your unsaved draft of {TIME.format(resumedFrom)}.</p>
            <button type="button" class="quiet" onClick={() => confirm('Discard the draft?') && restart(true)}>
              Discard it
            </button>
          </div>
        </div>
      )}
      {hasNewSchema && (
        <p class="notice" role="alert">
          The Schema has changed, and the form with it. What you typed is kept. Look it over, then save.
        </p>
      )}
      <OtherDrafts drafts={others} onContinue={() => restart(false)} />
      {id === undefined && (
        <div class="actions form-starts">
          {copied !== null && <p class="hint">Copied from record {copied}, without its files and unique values.</p>}
          {after !== null && (
            <a class="button" href={catalog.page('/new', { copy: after })}>
              <Icon name="copies" /> Copy the record just saved
            </a>
          )}
          {catalog.hasPictures && copied === null && (
            <a class="button quiet" href={catalog.page('/photographs')}>
              <Icon name="upload" /> Add a folder of photographs
            </a>
          )}
        </div>
      )}
    </RecordForm>
  );
}

export function EditPage(props: Props) {
  const [restarts, setRestarts] = useState(0);
  return (
    <OpenedForm key={`${props.address.search} ${restarts}`} {...props} onRestart={() => setRestarts(restarts + 1)} />
  );
}
