import type { ApiRecord, DeletedRecords } from '../../api.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { send, useAction } from '../shell/requests.js';
import { HistoryFrame, useHistory } from './frame.js';
import { Origin } from './operation.js';
import { announce } from './undo-offer.js';

function DeletedEntry({ record }: { record: DeletedRecords['records'][number] }) {
  const catalog = useCatalog();
  const { busy, failure, run } = useAction();
  const { id, text, deletedBy } = record;
  const restore = async () => {
    const { answer, operation } = await send<ApiRecord>('POST', catalog.api(`/deleted/${id}/restore`));
    const renumbered = answer.id === id ? '' : ` as record ${answer.id}, since another has its number now`;
    announce(catalog.page(`/${answer.id}`), { message: `Record ${id} is restored${renumbered}.`, operation }, false);
  };
  return (
    <li class="entry">
      <div class="entry-head">
        <div>
          <h2 dir="auto">{catalog.titleOf(record)}</h2>
          <Origin of={deletedBy} />
        </div>
        {catalog.canWrite && (
          <button type="button" aria-label={`Restore record ${id}`} aria-disabled={busy} onClick={() => run(restore)}>
            <Icon name="undo" /> Restore
          </button>
        )}
      </div>
      <FailureNotice failure={failure} />
      <details class="stored">
        <summary class="hint">Record {id} as it was</summary>
        <pre>{text}</pre>
      </details>
    </li>
  );
}

export function DeletedPage({ address }: { address: URL }) {
  const catalog = useCatalog();
  const loaded = useHistory<DeletedRecords>('/deleted', address);
  const { answer, page } = loaded;
  const links = <a href={catalog.page('/history')}>All recent changes</a>;
  // Counting them would mean reading every deletion, so there are no page numbers.
  const step = (label: string, to: number) => (
    <a class="button" href={catalog.page('/deleted', { page: to })}>
      {label}
    </a>
  );
  return (
    <HistoryFrame title="Deleted records" loaded={loaded} warnings={answer?.warnings} links={links}>
      {answer?.records.length === 0 && <p class="empty">There are no {page > 1 && 'more '}deleted records.</p>}
      <ul>
        {answer?.records.map((record) => (
          <DeletedEntry key={record.id} record={record} />
        ))}
      </ul>
      {answer && (page > 1 || answer.more) && (
        <nav class="pager" aria-label="Pages of the deleted records">
          {page > 1 && step('Previous', page - 1)}
          {answer.more && step('Next', page + 1)}
        </nav>
      )}
    </HistoryFrame>
  );
}
