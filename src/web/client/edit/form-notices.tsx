import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Failure } from '../../api.js';
import type { FormRecord } from '../../editing-api.js';
import { TIME } from '../history/wording.js';
import { submitting } from '../parts/submitting.js';
import { Values } from '../record/values.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { askToUnlock } from '../shell/locking.js';
import { useAnswer } from '../shell/requests.js';
import { go } from '../shell/router.js';
import { adoptDraft, discardDrafts, type StoredDraft } from './draft-store.js';
import type { Form } from './form-context.js';
import { uploadIn } from './uploads.js';

/** Something that has to be settled before the form can be saved. It takes the keyboard. */
function Question({ title, children }: { title: string; children: ComponentChildren }) {
  const element = useRef<HTMLElement>(null);
  useLayoutEffect(() => element.current?.focus(), []);
  return (
    <section ref={element} class="conflict" tabIndex={-1} aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

export function Refusal({
  failure: { code, message, problems = [] },
  isUnsure,
}: {
  failure: Failure;
  isUnsure: boolean;
}) {
  const { schema } = useCatalog();
  const labelled = problems.map(({ attribute, message }) => {
    const [known] = attribute ? schema.find(attribute) : [];
    return known && message.startsWith(known.path) ? fullLabelOf(known) + message.slice(known.path.length) : message;
  });
  const lines =
    code === 'refused'
      ? ['The server no longer lets you edit. It may have a new token.']
      : labelled.length > 0
        ? labelled
        : [message];
  return (
    <div class="notice bad" role="alert" tabIndex={-1}>
      <strong>{isUnsure ? 'It is not known whether the record was saved.' : 'The record was not saved.'}</strong>
      <ul>
        {[...new Set(lines)].map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
      {isUnsure && <p>Save again when you can. That will not store anything twice.</p>}
      {code === 'refused' && (
        <button type="button" onClick={askToUnlock}>
          Enter the token
        </button>
      )}
    </div>
  );
}

/** `likely` is the record most like the form's, where that had no number of its own. */
export function Gone({
  likely,
  onFound,
  onKeep,
}: {
  likely: number | undefined;
  onFound: (record: FormRecord) => void;
  onKeep: () => void;
}) {
  const catalog = useCatalog();
  const { answer } = useAnswer<FormRecord>(likely === undefined ? undefined : catalog.api(`/forms/${likely}`));
  return (
    <Question
      title={
        likely === undefined
          ? 'This record was deleted while you were editing'
          : 'Is this the record that you are editing?'
      }
    >
      <p>
        {likely !== undefined &&
          'It had no number of its own, and is no longer as it was. This one is the most like it. '}
        Nothing that you typed is lost.
      </p>
      {answer && <Values attributes={catalog.schema.attributes} values={answer.values} record={answer} />}
      <div class="actions">
        {answer && (
          <button type="button" class="primary" onClick={() => onFound(answer)}>
            Yes, go on with it
          </button>
        )}
        <button type="button" class={answer ? undefined : 'primary'} onClick={onKeep}>
          Keep it as a new record
        </button>
      </div>
    </Question>
  );
}

/** What was typed for attributes that the Schema has lost. */
export function Strays({ form: { editor, changed } }: { form: Form }) {
  const leaves = useCatalog().schema.all.filter(({ type }) => type !== 'group');
  return (
    <Question title="The Schema has no place for some of what you typed">
      {editor.strays.map((stray, at) => (
        <form
          key={`${editor.strays.length} ${at}`}
          class="stray"
          onSubmit={submitting((chosen) =>
            changed(
              editor.place(
                stray,
                leaves.find(({ path }) => path === chosen.get('to')),
              ),
            ),
          )}
        >
          <p dir="auto">
            <span class="muted">{stray.attribute}:</span> {uploadIn(stray.text)?.name ?? stray.text}
          </p>
          <div class="actions">
            <select name="to" required aria-label={`New place of ${stray.attribute}`}>
              <option value="">Choose a place…</option>
              {leaves.map((one) => (
                <option key={one.path} value={one.path}>
                  {fullLabelOf(one)}
                </option>
              ))}
            </select>
            <button type="submit">Put it there</button>
            <button type="button" class="quiet" onClick={() => changed(editor.place(stray, undefined))}>
              Leave it out
            </button>
          </div>
        </form>
      ))}
    </Question>
  );
}

/** Drafts of other tabs, and of tabs that were closed. */
export function OtherDrafts({ drafts, onContinue }: { drafts: readonly StoredDraft[]; onContinue: () => void }) {
  const catalog = useCatalog();
  const [discarded, setDiscarded] = useState<string[]>([]);
  const left = drafts.filter(({ id }) => !discarded.includes(id));
  const take = (draft: StoredDraft) => {
    onContinue();
    adoptDraft(draft);
    go(catalog.page(draft.page));
  };
  const discard = ({ id, title }: StoredDraft) => {
    if (!confirm(`Discard the draft “${title}”?`)) return;
    void discardDrafts([id]);
    setDiscarded([...discarded, id]);
  };
  if (left.length === 0) return null;
  return (
    <section class="notice drafts" aria-label="Unsaved drafts">
      {left.map((draft) => (
        <div key={draft.id} class="actions">
          <p>
            “<bdi>{draft.title}</bdi>” was left unsaved on {TIME.format(draft.time)}.
          </p>
          <button type="button" aria-label={`Continue “${draft.title}”`} onClick={() => take(draft)}>
            Continue
          </button>
          <button type="button" class="quiet" aria-label={`Discard “${draft.title}”`} onClick={() => discard(draft)}>
            Discard
          </button>
        </div>
      ))}
    </section>
  );
}
