import { useMemo } from 'preact/hooks';
import type { Results } from '../../api.js';
import { Cards } from '../parts/cards.js';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { Pager } from '../parts/pager.js';
import { likeText, readLike } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { useTitle } from '../shell/router.js';
import { useGivenPicture } from '../tools/given-picture.js';
import { ToolButtons, ToolPanel } from '../tools/tools.js';
import { DidYouMean, Warnings } from './advice.js';
import { Facets } from './facets.js';
import { QueryBox } from './query-box.js';
import { QueryHelp } from './query-help.js';
import { SavedSearches } from './saved-searches.js';
import { PAGE_SIZE, Search } from './search.js';
import { Table } from './table.js';
import { StartToolbar, Toolbar } from './toolbar.js';

const SAMPLE_SIZE = 40;

function Nothing({ search, results }: { search: Search; results: Results }) {
  const catalog = useCatalog();
  if (results.total > 0) return <p class="empty">The result has no page {search.page}.</p>;
  if (catalog.description.records > 0) {
    return (
      <div class="empty">
        <h3>Nothing matches</h3>
        {results.suggestions.length > 0 && <DidYouMean search={search} results={results} />}
        <p>
          Try fewer words, the start of a word as in <code>ven*</code>, or a near spelling as in <code>venise~</code>.
        </p>
      </div>
    );
  }
  return (
    <div class="empty">
      <h3>This catalog is empty</h3>
      {catalog.canWrite && <a href={catalog.page('/new')}>Add the first record</a>}
    </div>
  );
}

export function BrowsePage({ address }: { address: URL }) {
  const catalog = useCatalog();
  const search = useMemo(() => new Search(address, catalog), [address, catalog]);
  useTitle(search.query, catalog.name);
  const given = useGivenPicture(search);

  const sampleUrl = catalog.api('/sample', { limit: SAMPLE_SIZE, seed: search.get('seed') });
  const sample = useAnswer<Pick<Results, 'hits'>>(search.isStart ? sampleUrl : undefined, address);
  const showsSample = search.isStart && sample.answer?.hits.length !== 0;
  const window = { limit: PAGE_SIZE, offset: (search.page - 1) * PAGE_SIZE || undefined };
  const linked = search.isTable ? search.columns.filter((one) => catalog.isLinked(one)).map(({ path }) => path) : [];
  const url = catalog.api('/search', { ...search.parameters, ...window, linked });
  const found = useAnswer<Results>(showsSample ? undefined : url, address);
  const { answer, failure, loading } = showsSample ? sample : found;
  const results = found.answer;

  // Clicking on from picture to picture keeps the weights, and drops the words that led to the first.
  const { weights } = readLike(search.pictureTerm) ?? {};
  const similarTo = (subject: string) =>
    search.with({ q: likeText({ subject, weights }), upload: undefined, sort: undefined, tool: undefined });

  return (
    <>
      <h1 class="unseen">Search {catalog.name}</h1>
      <QueryBox search={search} failure={failure} />
      <div class="ways">
        <ToolButtons search={search} />
        <QueryHelp />
        <SavedSearches search={search} />
      </div>
      <FailureNotice failure={given.failure} />
      <div class="browse">
        <div class="side">
          <ToolPanel search={search} onFile={given.use} />
          <Facets search={search} hits={{ loading, failure }} />
        </div>
        <section class="results" aria-label="Results" aria-busy={loading || given.busy}>
          {(loading || given.busy) && <Waiting />}
          {!failure?.span && <FailureNotice failure={failure} />}
          {answer && showsSample && <StartToolbar search={search} shown={answer.hits.length} />}
          {results && <Warnings results={results} />}
          {results && <Toolbar search={search} results={results} />}
          {results?.hits.length === 0 && <Nothing search={search} results={results} />}
          {answer?.hits[0] &&
            (search.isTable ? (
              <Table search={search} records={answer.hits} />
            ) : (
              <Cards records={answer.hits} similarTo={similarTo} />
            ))}
          {results && (
            <Pager
              page={search.page}
              pages={Math.max(1, Math.ceil(results.total / PAGE_SIZE))}
              addressOf={(page) => search.with({ page })}
            />
          )}
        </section>
      </div>
      {given.isDragging && <p class="drop-veil">Drop the picture to find similar ones</p>}
    </>
  );
}
