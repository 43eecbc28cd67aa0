import { useRef, useState } from 'preact/hooks';
import type { Attribute } from '../../../schema/schema.js';
import type { Results } from '../../api.js';
import { TreeFacet } from '../links/tree-facet.js';
import { AttributeChooser } from '../parts/attribute-chooser.js';
import { Icon } from '../parts/icon.js';
import { lazy } from '../parts/lazy.js';
import { Menu } from '../parts/menu.js';
import { isOrdered } from '../query/terms.js';
import { useCatalog } from '../shell/catalog.js';
import { type Loaded, useAnswer } from '../shell/requests.js';
import { isWide } from '../shell/theme.js';
import type { Search } from './search.js';
import { type FacetProps, FEW_VALUES, ValueFacet } from './value-facet.js';

const RangeFacet = lazy(async () => (await import('./range-facet.js')).RangeFacet);

interface Props {
  readonly search: Search;
  readonly hits: Pick<Loaded<unknown>, 'loading' | 'failure'>;
}

/** Asked for after the hits, so that counting never holds them up, and no picture is analysed for both. */
function Counts({ search, hits }: Props) {
  const catalog = useCatalog();
  const isTree = (attribute: Attribute) => catalog.linkOf(attribute)?.isTree;
  const isRange = (attribute: Attribute) => isOrdered(attribute) && !attribute.choices;
  const facet = search.facets.filter((one) => !isTree(one)).map(({ path }) => path);
  const asked = useRef<FacetProps['counted']>({ parameters: undefined, occasion: undefined });
  if (!hits.loading) {
    // Turning the page leaves the counts as they are.
    const occasion = search.page === 1 ? search.address : asked.current.occasion;
    asked.current = { parameters: hits.failure ? undefined : search.selection, occasion };
  }
  const counted = asked.current;
  const { parameters, occasion } = counted;
  const url = catalog.api('/search', { ...parameters, limit: 0, facet: facet.join(), facetLimit: FEW_VALUES + 1 });
  const { answer, loading } = useAnswer<Results>(parameters && facet[0] ? url : undefined, occasion);
  return (
    <div class="counts" aria-busy={loading || hits.loading}>
      {search.facets.map((attribute) => {
        const { path } = attribute;
        if (isTree(attribute)) {
          return parameters && <TreeFacet key={path} {...{ search, attribute }} counted={{ parameters, occasion }} />;
        }
        if (isRange(attribute))
          return parameters && <RangeFacet key={path} {...{ search, attribute, counted }} first={answer} />;
        return <ValueFacet key={path} {...{ search, attribute, counted }} first={answer} />;
      })}
    </div>
  );
}

export function Facets({ search, hits }: Props) {
  const catalog = useCatalog();
  const [open, setOpen] = useState(false);
  // On a published site the visitor's browser fetches all that it counts.
  const isOnRequest = catalog.description.published?.facetsOnRequest || (catalog.isPublished && !isWide());
  return (
    <div class={['facets', open && 'open', isOnRequest && 'on-request'].filter(Boolean).join(' ')}>
      <div class="heading">
        <h2>Refine</h2>
        <button type="button" class="opener" aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name="filter" /> Refine <Icon name={open ? 'up' : 'down'} />
        </button>
        <Menu label="Choose" icon="columns">
          <AttributeChooser
            legend="Count the values of"
            among={[...catalog.texts, ...catalog.linkedTexts].filter(({ excluded }) => !excluded)}
            chosen={search.facets}
            onChange={(paths) => search.go({ facets: paths.join() || ',', page: search.page }, true)}
          />
        </Menu>
      </div>
      {(open || !isOnRequest) && <Counts search={search} hits={hits} />}
    </div>
  );
}
