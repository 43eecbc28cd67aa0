import { useRef, useState } from 'preact/hooks';
import type { FacetValue } from '../../../index.js';
import type { Attribute } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import type { Results } from '../../api.js';
import { TreeFacet } from '../links/tree-facet.js';
import { AttributeChooser } from '../parts/attribute-chooser.js';
import { Icon } from '../parts/icon.js';
import { Menu } from '../parts/menu.js';
import { attributeOf, joined, wholeValueOf, wholeValueText } from '../query/terms.js';
import { fullLabelOf, linkAmong, useCatalog } from '../shell/catalog.js';
import { type Loaded, type UrlParameters, useAnswer } from '../shell/requests.js';
import type { Search } from './search.js';

const FEW = 6;
const MANY = 40;

interface FacetProps {
  readonly search: Search;
  readonly attribute: Attribute;
  readonly values: readonly FacetValue[];
  readonly links: Results['links'];
}

function Facet({ search, attribute, values, links }: FacetProps) {
  const catalog = useCatalog();
  const [all, setAll] = useState(false);
  const own = search.terms.filter(({ node }, at) =>
    catalog.isLinked(attribute)
      ? node?.kind === 'scoped' && catalog.attributes([node.attribute.text])[0] === attribute
      : attributeOf(search.terms[at]!, catalog.schema) === attribute,
  );
  const termFor = (value: string) => own.find((term) => fold(wholeValueOf(term) ?? '') === fold(value));
  const shown = values.filter(({ value }, at) => all || at < FEW || termFor(value));
  return (
    <section class="facet">
      <h3 class="eyebrow">{fullLabelOf(attribute)}</h3>
      <ul>
        {shown.map(({ value, count }) => {
          const term = termFor(value);
          const link = linkAmong(links, attribute, value);
          const others = search.terms.filter((other) => other !== term);
          const q = joined(term ? others : [...others, wholeValueText(attribute, value)]);
          return (
            <li key={value}>
              <a class="item" href={search.with({ q: q || '*' })} aria-current={term && 'true'} data-stay>
                {term && <Icon name="close" />}
                <span class="value">{catalog.shown(attribute, value, links)}</span>{' '}
                {link && link.id === undefined && <span class="broken">(broken link) </span>}
                <span class="count">{count.toLocaleString('en')}</span>
              </a>
            </li>
          );
        })}
      </ul>
      {values.length > FEW && (
        <button type="button" class="link" aria-expanded={all} onClick={() => setAll(!all)}>
          {all ? 'Fewer' : 'More'}
        </button>
      )}
    </section>
  );
}

interface Props {
  readonly search: Search;
  readonly hits: Pick<Loaded<unknown>, 'loading' | 'failure'>;
}

/** Asked for after the hits, so that counting never holds them up, and no picture is analysed for both. */
export function Facets({ search, hits }: Props) {
  const catalog = useCatalog();
  const [open, setOpen] = useState(false);
  const isTree = (attribute: Attribute) => catalog.linkOf(attribute)?.isTree;
  const facet = search.facets
    .filter((one) => !isTree(one))
    .map(({ path }) => path)
    .join();
  const asked = useRef<{ parameters?: UrlParameters | undefined; occasion?: URL }>({});
  if (!hits.loading) {
    // Turning the page leaves the counts as they are.
    const occasion = search.page === 1 ? search.address : asked.current.occasion;
    asked.current = { parameters: hits.failure ? undefined : { ...search.parameters, sort: undefined }, occasion };
  }
  const { parameters, occasion } = asked.current;
  const url = catalog.api('/search', { ...parameters, limit: 0, facet, facetLimit: MANY });
  const { answer } = useAnswer<Results>(parameters && facet ? url : undefined, occasion);
  const facets = new Map(Object.entries(answer?.facets ?? {}));
  return (
    <div class={open ? 'facets open' : 'facets'}>
      <div class="heading">
        <h2>Refine</h2>
        <button type="button" class="narrow-only" aria-expanded={open} onClick={() => setOpen(!open)}>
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
      {search.facets.map((attribute) => {
        if (isTree(attribute)) {
          return (
            parameters && (
              <TreeFacet key={attribute.path} {...{ search, attribute }} counted={{ parameters, occasion }} />
            )
          );
        }
        const values = facets.get(attribute.path) ?? [];
        return (
          values.length > 0 && <Facet key={attribute.path} {...{ search, attribute, values }} links={answer?.links} />
        );
      })}
    </div>
  );
}
