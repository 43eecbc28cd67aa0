import { useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { BatchChange, BatchCounts, BatchPreview } from '../../batch-api.js';
import { NamedChange } from '../history/operation.js';
import { announce } from '../history/undo-offer.js';
import { Dialog } from '../parts/dialog.js';
import { Waiting } from '../parts/notices.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { failureOf, RequestFailure, request, send, type UrlParameters } from '../shell/requests.js';
import { select } from './selection.js';

/** A change of many records, with what it would do. */
export interface Proposal {
  readonly change: BatchChange;
  /** The query, unless the change names its records. */
  readonly among: UrlParameters | undefined;
  readonly preview: BatchPreview;
}

export async function propose(catalog: Catalog, change: BatchChange, among?: UrlParameters): Promise<Proposal> {
  const preview = await request<BatchPreview>('POST', catalog.api('/batch/preview', among), change);
  if (preview.changed + preview.deleted > 0) return { change, among, preview };
  throw new RequestFailure({ code: 'data', message: ['That would change no record.', ...preview.warnings].join('\n') });
}

function describeDone({ combine }: BatchChange, { changed, elsewhere }: BatchCounts): string {
  const done = combine
    ? `Combined ${counted(combine.length, 'record')} into record ${combine[0]}`
    : `Changed ${counted(changed, 'record')}`;
  return elsewhere > 0 ? `${done}, and the links in ${counted(elsewhere, 'record')} of other catalogs.` : `${done}.`;
}

/** Shows a proposal, and carries out exactly what it shows. Then the page is loaded again, with an offer to undo. */
export function PreviewDialog({ proposal, onClose }: { proposal: Proposal; onClose: () => void }) {
  const catalog = useCatalog();
  const { change, among } = proposal;
  const [preview, setPreview] = useState(proposal.preview);
  const [busy, setBusy] = useState(false);
  const { changed, deleted, elsewhere, changes, warnings, mark } = preview;
  const apply = async () => {
    setBusy(true);
    try {
      const { answer, operation } = await send<BatchCounts>('POST', catalog.api('/batch', { ...among, mark }), change);
      select(undefined);
      // Only a server can write, so the page's address is the browser's.
      announce(location.pathname + location.search, { message: describeDone(change, answer), operation });
    } catch (error) {
      const failure = failureOf(error);
      if (failure.code !== 'conflict') throw error;
      setPreview((await propose(catalog, change, among)).preview);
      throw new RequestFailure({ ...failure, message: `${failure.message} This is the new preview.` });
    } finally {
      setBusy(false);
    }
  };
  const action = change.combine ? `Combine into record ${change.combine[0]}` : `Change ${counted(changed, 'record')}`;
  const notes = [
    change.combine && 'A value that has no place is kept as a comment. Links move to the record that stays.',
    elsewhere > 0 && `The links in ${counted(elsewhere, 'record')} of other catalogs change too.`,
    changes.length < changed + deleted &&
      `These are the first ${changes.length} of ${counted(changed + deleted, 'record')}.`,
    catalog.history === 'off' && 'This catalog keeps no history, so the change cannot be undone.',
    ...warnings,
  ].filter(Boolean);
  return (
    <Dialog title="Preview" action={action} onSubmit={apply} onClose={onClose}>
      {notes.length > 0 && <p class="hint">{notes.join(' ')}</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must be able to scroll it */}
      <section class="batch-preview" aria-label="What would change" tabIndex={0}>
        {changes.map((one) => (
          <NamedChange key={one.id} change={one} isPreview />
        ))}
      </section>
      {busy && <Waiting />}
    </Dialog>
  );
}
