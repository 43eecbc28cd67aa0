import { useRef } from 'preact/hooks';
import type { Results } from '../../api.js';
import { BatchBar } from '../batch/batch-bar.js';
import { Cards } from '../parts/cards.js';
import { UnrelatedDistance } from '../parts/distance.js';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { Pager } from '../parts/pager.js';
import { type Like, likeText, readLike, unrelatedDistance } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { useTitle } from '../shell/router.js';
import { GivenPictureNotices, searchByFile, useGivenPicture } from '../tools/given-picture.js';
import { openToolOf, ToolButtons, ToolPanel } from '../tools/tools.js';
import { Nothing, Warnings } from './advice.js';
import { Facets } from './facets.js';
import { useKeptPlace } from './keep-place.js';
import { isMistake, QueryBox } from './query-box.js';
import { QueryHelp } from './query-help.js';
import { SavedSearches } from './saved-searches.js';
import { useSearch } from './search.js';
import { Table } from './table.js';
import { StartToolbar, Toolbar } from './toolbar.js';

const SAMPLE_SIZE = 40;

export function BrowsePage({ address }: { address: URL }) {
  const catalog = useCatalog();
  const { search, isReady } = useSearch(address);
  useTitle(search.asked.text, catalog.name);
  const verb = openToolOf(search, catalog) === 'contains' ? 'contains' : 'like';
  const given = useGivenPicture(address, (picture) => searchByFile(search, verb, picture));

  const sampleUrl = catalog.api('/sample', { limit: SAMPLE_SIZE, seed: search.get('seed') });
  const sample = useAnswer<Pick<Results, 'hits'>>(search.isStart ? sampleUrl : undefined, address);
  const showsSample = search.isStart && sample.answer?.hits.length !== 0;
  const window = { limit: search.pageSize, offset: (search.page - 1) * search.pageSize || undefined };
  const linked = search.isTable ? search.columns.filter((one) => catalog.isLinked(one)).map(({ path }) => path) : [];
  const url = catalog.api('/search', { ...search.parameters, ...window, linked });
  const found = useAnswer<Results>(showsSample || !isReady ? undefined : url, address);
  const { answer, failure, ...state } = showsSample ? sample : found;
  const loading = state.loading || !isReady;
  const results = found.answer;
  const section = useRef<HTMLElement>(null);
  useKeptPlace(address, !loading, section);

  // Clicking on from picture to picture keeps the weights, and drops the words that led to the first.
  const { weights } = readLike(search.asked.pictureTerm('like')) ?? {};
  const similarTo = (like: Like) =>
    search.with({ q: likeText({ ...like, weights }), sort: undefined, tool: undefined });

  return (
    <>
      <h1 class="unseen">Search {catalog.name}</h1>
      <QueryBox search={search} failure={failure} />
      <div class="ways">
        <ToolButtons search={search} />
        <QueryHelp />
        {!catalog.isPublished && <SavedSearches search={search} />}
      </div>
      <GivenPictureNotices given={given} verb={verb} />
      <div class="browse">
        <div class="side">
          <ToolPanel search={search} onFile={given.use} results={section} />
          <Facets search={search} hits={{ loading, failure }} />
        </div>
        <section ref={section} class="results" aria-label="Results" aria-busy={loading || given.busy} tabIndex={-1}>
          {(loading || given.busy) && <Waiting />}
          {!isMistake(failure) && <FailureNotice failure={failure} />}
          {answer && showsSample && <StartToolbar search={search} shown={answer.hits.length} />}
          {results && <Warnings search={search} results={results} />}
          {results && <Toolbar search={search} results={results} />}
          {results && <BatchBar search={search} results={results} />}
          {results?.hits.length === 0 && <Nothing search={search} results={results} />}
          <UnrelatedDistance.Provider value={unrelatedDistance(search.asked) || 1}>
            {answer?.hits[0] &&
              (search.isTable ? (
                <Table search={search} records={answer.hits} />
              ) : (
                <Cards records={answer.hits} similarTo={similarTo} />
              ))}
          </UnrelatedDistance.Provider>
          {results && (
            <Pager
              page={search.page}
              pages={Math.max(1, Math.ceil(results.total / search.pageSize))}
              addressOf={(page) => search.with({ page })}
            />
          )}
        </section>
      </div>
    </>
  );
}
