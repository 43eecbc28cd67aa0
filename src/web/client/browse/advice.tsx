import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import type { Search } from './search.js';

export function Warnings({ results }: { results: Results }) {
  return (
    <>
      {results.warnings.map((warning) => (
        <p key={warning} class="notice" role="status">
          {warning}
        </p>
      ))}
    </>
  );
}

/** A link for each query that the suggestions make. */
export function DidYouMean({ search, results }: { search: Search; results: Results }) {
  const offers = [...new Map(results.suggestions.map((one) => [one.query, one])).values()];
  return (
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
  );
}
