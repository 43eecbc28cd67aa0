import type { ApiOperation, Operations } from '../../api.js';
import { Pager } from '../parts/pager.js';
import { useCatalog } from '../shell/catalog.js';
import { HistoryFrame, PAGE_SIZE, useHistory } from './frame.js';
import { changeCount, OperationEntry } from './operation.js';

const pagesFor = (total: number) => Math.max(1, Math.ceil(total / PAGE_SIZE));

/** `id` is that of the record, in the history of one. */
function OperationList({ answer: { total, operations }, page, id }: { answer: Operations; page: number; id?: number }) {
  const catalog = useCatalog();
  const [place, path] = id === undefined ? (['list', '/history'] as const) : (['record', `/${id}/history`] as const);
  return (
    <>
      {total === 0 && <p class="empty">No change has been recorded.</p>}
      <ul>
        {operations.map((one) => (
          <OperationEntry key={one.operation} operation={one} place={place} />
        ))}
      </ul>
      <Pager page={page} pages={pagesFor(total)} addressOf={(page) => catalog.page(path, { page })} />
    </>
  );
}

function RecentChanges({ address }: { address: URL }) {
  const loaded = useHistory<Operations>('/history', address);
  const { answer, page } = loaded;
  const links = <a href={useCatalog().page('/deleted')}>Deleted records</a>;
  return (
    <HistoryFrame title="Recent changes" loaded={loaded} warnings={answer?.warnings} links={links}>
      {answer && <OperationList answer={answer} page={page} />}
    </HistoryFrame>
  );
}

function OneOperation({ operation, address }: { operation: string; address: URL }) {
  const catalog = useCatalog();
  const loaded = useHistory<ApiOperation>(`/history/${operation}`, address);
  const { answer, page } = loaded;
  const addressOf = (page: number) => catalog.page('/history', { operation, page });
  const links = <a href={catalog.page('/history')}>All recent changes</a>;
  return (
    <HistoryFrame title={`Operation ${operation}`} loaded={loaded} links={links}>
      <ul>{answer && <OperationEntry operation={answer} place="alone" />}</ul>
      {answer && <Pager page={page} pages={pagesFor(changeCount(answer))} addressOf={addressOf} />}
    </HistoryFrame>
  );
}

export function HistoryPage({ address }: { address: URL }) {
  const operation = /^\d+$/.exec(address.searchParams.get('operation') ?? '')?.[0];
  return operation ? <OneOperation operation={operation} address={address} /> : <RecentChanges address={address} />;
}

export function RecordHistoryPage({ id, address }: { id: number; address: URL }) {
  const catalog = useCatalog();
  const loaded = useHistory<Operations>(`/records/${id}/history`, address);
  const { answer, page } = loaded;
  const latest = page === 1 ? answer?.operations[0]?.changes.at(-1) : undefined;
  const links =
    latest?.kind === 'deleted' ? (
      <>
        This record is deleted. See the <a href={catalog.page('/deleted')}>deleted records</a>.
      </>
    ) : (
      <a href={catalog.page(`/${id}`)} dir="auto">
        {catalog.titleOf({ id, values: latest?.values ?? {}, links: latest?.links })}
      </a>
    );
  return (
    <HistoryFrame title={`History of record ${id}`} loaded={loaded} warnings={answer?.warnings} links={links}>
      {answer && <OperationList answer={answer} page={page} id={id} />}
    </HistoryFrame>
  );
}
