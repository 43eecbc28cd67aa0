import { counted } from '../../../base/text.js';
import type { Duplicates } from '../../api.js';
import { Card } from '../parts/cards.js';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { Pager, pageIn } from '../parts/pager.js';
import { useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { useTitle } from '../shell/router.js';

const GROUPS_A_PAGE = 20;

export function DuplicatesPage({ address }: { address: URL }) {
  const catalog = useCatalog();
  useTitle('Duplicates', catalog.name);
  const page = pageIn(address);
  const offset = (page - 1) * GROUPS_A_PAGE;
  const url = catalog.api('/duplicates', { limit: GROUPS_A_PAGE, offset });
  const { answer, failure, loading } = useAnswer<Duplicates>(url, address);
  return (
    <div class="results" aria-busy={loading}>
      <h1 class="page-title">Duplicates</h1>
      <p class="muted">
        {answer?.total ? `${counted(answer.total, 'group')} of pictures` : 'Pictures'} that look the same, even if
        resized, recompressed, turned, mirrored or slightly cropped.
      </p>
      {loading && <Waiting />}
      <FailureNotice failure={failure} />
      {answer?.total === 0 && (
        <div class="empty">
          <h2>No duplicates</h2>
          <p>Every picture in this catalog is different.</p>
        </div>
      )}
      <div class="duplicates">
        {answer?.groups.map(({ size, members }, at) => (
          <section key={offset + at}>
            <h2 class="eyebrow">
              {size > members.length && `${members.length} of `}
              {counted(size, 'picture')}
            </h2>
            <ul class="cards">
              {members.map(({ record, picture }) => (
                <Card key={`${record.id}.${picture}`} record={record} place={{ picture }}>
                  <p class="byline">{record.pictures[picture - 1]?.path}</p>
                </Card>
              ))}
            </ul>
          </section>
        ))}
      </div>
      {answer && (
        <Pager
          page={page}
          pages={Math.max(1, Math.ceil(answer.total / GROUPS_A_PAGE))}
          addressOf={(page) => catalog.page('/duplicates', { page })}
        />
      )}
    </div>
  );
}
