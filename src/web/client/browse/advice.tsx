import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import { Icon } from '../parts/icon.js';
import { ANYWHERE_BOX, SENTENCE_BOX } from '../query/boxes.js';
import { useCatalog } from '../shell/catalog.js';
import { canSearchBySentence, toldTo } from '../tools/models.js';
import type { Search } from './search.js';

/** What the hits themselves do not tell: the engine's warnings, and an order that had to be dropped. */
export function Warnings({ search, results }: { search: Search; results: Results }) {
  const catalog = useCatalog();
  const lost = search.lostSort.map((name) => `The catalog has no “${name}” now, so the records are not sorted by it.`);
  return (
    <>
      {[...lost, ...results.warnings].map((warning) => (
        <p key={warning} class="notice" role="status">
          {toldTo(catalog, warning)}
        </p>
      ))}
    </>
  );
}

/** The query with the words marked that no record has, and a link for each query that the suggestions make. */
function DidYouMean({ search, results: { suggestions } }: { search: Search; results: Results }) {
  const offers = [...new Map(suggestions.map((one) => [one.query, one])).values()];
  const missing = new Set(suggestions.map(({ typed }) => typed));
  const pieces = search.asked.text.split(/([\p{L}\p{M}\p{N}]+)/u);
  return (
    <>
      <p>
        No record has the marked {missing.size > 1 ? 'words' : 'word'}:{' '}
        <code class="misspelt">{pieces.map((piece) => (missing.has(piece) ? <mark>{piece}</mark> : piece))}</code>
      </p>
      <p>
        Did you mean{' '}
        {offers.map(({ query, word, count }, at) => (
          <span key={query}>
            {at > 0 && ' or '}
            <a href={search.with({ q: query })} title={`${word}: ${counted(count, 'record')}`}>
              {query}
            </a>
          </span>
        ))}
        ?
      </p>
    </>
  );
}

/** Words that nobody has catalogued may still be seen in the pictures. */
function SentenceOffer({ search }: { search: Search }) {
  const { asked } = search;
  const sentence = ANYWHERE_BOX.read(asked).text.replaceAll('"', '');
  if (!canSearchBySentence(useCatalog()) || !sentence || asked.pictureTerm('shows')) return null;
  const query = SENTENCE_BOX.write(ANYWHERE_BOX.write(asked, ''), sentence);
  return (
    <p>
      <a class="button offer" href={search.with({ ...search.asking(query), tool: 'shows' })}>
        <Icon name="picture" /> Look for pictures that show “{sentence}”
      </a>
    </p>
  );
}

/** In place of the hits, where there are none. */
export function Nothing({ search, results }: { search: Search; results: Results }) {
  const catalog = useCatalog();
  if (results.total > 0) return <p class="empty">The result has no page {search.page}.</p>;
  if (catalog.description.records === 0) {
    return (
      <div class="empty">
        <h3>This catalog is empty</h3>
        {catalog.canWrite && <a href={catalog.page('/new')}>Add the first record</a>}
      </div>
    );
  }
  const hasSuggestions = results.suggestions.length > 0;
  return (
    <div class="empty">
      <h3>Nothing matches</h3>
      {hasSuggestions && <DidYouMean search={search} results={results} />}
      {search.asked.pictureTerm('contains') && <p>No picture that was searched holds this detail.</p>}
      {!hasSuggestions && search.asked.terms.length > 1 && (
        <p>No record fits all of this. Try leaving something out.</p>
      )}
      {!hasSuggestions && search.isByRelevance && (
        <p>
          Try the start of a word, as in <code>ven*</code>, or a near spelling, as in <code>venise~</code>.
        </p>
      )}
      <SentenceOffer search={search} />
    </div>
  );
}
