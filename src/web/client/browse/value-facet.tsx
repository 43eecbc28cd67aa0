import { useEffect, useState } from 'preact/hooks';
import type { FacetValue } from '../../../index.js';
import type { Attribute } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import type { ApiLink, Results } from '../../api.js';
import type { FacetValues } from '../../counts-api.js';
import { linkAmong } from '../../link-among.js';
import { SpellingsLink } from '../batch/batch-bar.js';
import { FailureNotice } from '../parts/notices.js';
import { chosenValues, withValueToggled } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { type UrlParameters, useAnswer } from '../shell/requests.js';
import { FacetChoice } from './facet-choice.js';
import type { Search } from './search.js';

export const FEW_VALUES = 6;
const MANY_VALUES = 40;
/** The most that the server gives at once. The rest are reached by typing. */
const MOST_VALUES = 1000;
const TYPING_PAUSE_MS = 200;

export interface FacetProps {
  readonly search: Search;
  readonly attribute: Attribute;
  /** The query whose records are counted, unless that has failed, and what makes it worth counting them again. */
  readonly counted: { readonly parameters: UrlParameters | undefined; readonly occasion: unknown };
}

/** The text, once it has stopped changing. */
function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}

/** `first` has one more than `FEW_VALUES` of each facet, which tells whether there are more. */
export function ValueFacet({ search, attribute, counted, first }: FacetProps & { first: Results | undefined }) {
  const catalog = useCatalog();
  const [limit, setLimit] = useState<number>();
  const [typed, setTyped] = useState('');
  const find = useSettled(typed.trim());
  const isOpen = limit !== undefined;
  const url = catalog.api('/facet', { ...counted.parameters, attribute: attribute.path, find, limit });
  const {
    answer: more,
    failure,
    loading,
  } = useAnswer<FacetValues>(isOpen && counted.parameters ? url : undefined, counted.occasion);

  // A chosen link keeps its title when the result no longer has it.
  const [known] = useState(() => new Map<string, ApiLink>());
  for (const link of [first, more].flatMap((one) => one?.links ?? [])) {
    if (link.attribute === attribute.path) known.set(link.key, link);
  }
  const commonest = first?.facets[attribute.path] ?? [];
  const listed = more?.values ?? commonest.slice(0, FEW_VALUES);
  const chosen = chosenValues(search.query, attribute).map(({ value }) => value);
  const isAmong = (value: string, some: readonly string[]) => some.some((other) => fold(other) === fold(value));
  const texts = listed.map(({ value }) => value);
  // Every hit has a value that the search has asked for.
  const asked = chosenValues(search.asked, attribute).map(({ value }) => value);
  const unlisted = [...new Set(chosen)].filter((value) => !isAmong(value, texts));
  const values: readonly (Pick<FacetValue, 'value'> & { count?: number | undefined })[] = [
    ...unlisted.map((value) => ({ value, count: asked.includes(value) ? first?.total : undefined })),
    ...listed,
  ];
  if (values.length === 0 && !isOpen) return null;

  const label = fullLabelOf(attribute);
  const left = more ? more.total - more.values.length : 0;
  const toggle = () => {
    setLimit(isOpen ? undefined : MANY_VALUES);
    setTyped('');
  };
  return (
    <section class="facet" aria-busy={loading}>
      <h3 class="eyebrow">{label}</h3>
      {isOpen && (
        <input
          type="text"
          aria-label={`Find a value of ${label}`}
          placeholder="Find a value"
          autocomplete="off"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      )}
      <ul>
        {values.map(({ value, count }) => {
          const links = [known.get(value) ?? []].flat();
          const link = linkAmong(links, attribute, value);
          return (
            <li key={value}>
              <FacetChoice
                {...{ search, count }}
                query={withValueToggled(search.query, attribute, value)}
                label={catalog.shown(attribute, value, links)}
                isChosen={isAmong(value, chosen)}
                isBroken={link && link.id === undefined}
              />
            </li>
          );
        })}
      </ul>
      <FailureNotice failure={failure} />
      <p class="hint" role="status">
        {more?.total === 0 && 'These records have no such value.'}
        {left > 0 &&
          `${left.toLocaleString('en')} rarer ${left === 1 ? 'one is' : 'ones are'} not listed. Type to find one.`}
      </p>
      <div class="actions">
        {left > 0 && limit! < MOST_VALUES && (
          <button type="button" class="link" onClick={() => setLimit(Math.min(5 * limit!, MOST_VALUES))}>
            List more
          </button>
        )}
        {(isOpen || commonest.length > FEW_VALUES) && (
          <button type="button" class="link" aria-expanded={isOpen} onClick={toggle}>
            {isOpen ? 'Fewer' : 'More'}
          </button>
        )}
        <SpellingsLink search={search} attribute={attribute} />
      </div>
    </section>
  );
}
