import { useLayoutEffect } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import type { Results } from '../../api.js';
import type { Search } from '../browse/search.js';
import { Icon } from '../parts/icon.js';
import { lazy } from '../parts/lazy.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { select, useSelection } from './selection.js';

const SelectionBar = lazy(async () => (await import('./selection-bar.js')).SelectionBar);

/** The search's query, for a page or a route that works among its records. */
const among = ({ selection: { q, upload } }: Search) => ({ q: q === '*' ? undefined : q, upload });

/** Above a result, for those who may write: the ways to change many records. */
export function BatchBar({ search, results }: { search: Search; results: Results }) {
  const catalog = useCatalog();
  const selection = useSelection();
  // What was ticked in one result must not be changed unseen from another.
  useLayoutEffect(() => () => select(undefined), [JSON.stringify(search.selection)]);
  if (!catalog.canWrite || results.total === 0) return null;
  if (selection) return <SelectionBar {...{ search, results, selection }} />;
  return (
    <div class="batch-ways">
      <button type="button" class="quiet" onClick={() => select({ ids: [] })}>
        <Icon name="pen" /> Change many
      </button>
      <a class="button quiet" href={catalog.page('/entered-twice', among(search))}>
        <Icon name="copies" /> Entered twice
      </a>
    </div>
  );
}

/** Under a facet of plain text. */
export function SpellingsLink({ search, attribute }: { search: Search; attribute: Attribute }) {
  const catalog = useCatalog();
  if (!catalog.canWrite || attribute.type !== 'string' || catalog.isLinked(attribute)) return null;
  return (
    <a
      class="button link spellings-link"
      href={catalog.page('/spellings', { attribute: attribute.path, ...among(search) })}
      aria-label={`Review spellings of ${fullLabelOf(attribute)}`}
    >
      Review spellings
    </a>
  );
}
