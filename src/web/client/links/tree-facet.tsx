import { useState } from 'preact/hooks';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Attribute } from '../../../schema/schema.js';
import type { Tree, TreeTerm } from '../../api.js';
import { FacetChoice } from '../browse/facet-choice.js';
import type { Search } from '../browse/search.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice } from '../parts/notices.js';
import type { Query, Term } from '../query/query.js';
import { underNameOf } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { type UrlParameters, useAnswer } from '../shell/requests.js';

const FEW = 8;
/** The most terms that the server gives of one level. */
const MOST = 1000;

interface Props {
  readonly search: Search;
  readonly attribute: Attribute;
  /** The query whose records are counted, and what makes it worth counting them again. */
  readonly counted: { readonly parameters: UrlParameters; readonly occasion: unknown };
}

/** A term of the query that asks for all under a name, with the keys from the top down to the record so named. */
interface Choice {
  readonly term: Term;
  readonly path: readonly string[];
}

interface BranchProps extends Props {
  readonly choices: readonly Choice[];
  /** Of the terms that have been shown, by key. */
  readonly titles: Map<string, string>;
  /** The keys above, from the top down. */
  readonly above: readonly string[];
}

function Branch({ term: { key, title, count, hasChildren }, ...props }: BranchProps & { term: TreeTerm }) {
  const { search, attribute, choices, above, counted } = props;
  const catalog = useCatalog();
  const [toggled, setToggled] = useState<boolean>();
  const isOpen = hasChildren && (toggled ?? choices.some(({ path }) => path.includes(key)));
  const parameters = { ...counted.parameters, attribute: attribute.path, under: key, limit: MOST };
  const { answer, failure } = useAnswer<Tree>(isOpen ? catalog.api('/tree', parameters) : undefined, counted.occasion);

  const own = choices.find(({ path }) => path.at(-1) === key);
  // A choice takes the place of one above or below it, which would add nothing or hide the rest.
  const replaced = choices.filter(({ path }) => path.includes(key) || above.includes(path.at(-1)!));
  const owned = (own ? [own] : replaced).map(({ term }) => term);
  const query = search.query.replace(owned, own ? '' : `${attribute.path}(under:${quoteForQuery(key)})`);
  props.titles.set(key, title);
  return (
    <li>
      <div class="branch">
        {hasChildren && (
          <button
            type="button"
            class="quiet icon"
            aria-label={`Below ${title}`}
            aria-expanded={isOpen}
            onClick={() => setToggled(!isOpen)}
          >
            <Icon name={isOpen ? 'down' : 'right'} />
          </button>
        )}
        <FacetChoice {...{ search, query, count }} label={title} isChosen={own !== undefined} />
      </div>
      {answer && <Level {...props} level={answer} above={[...above, key]} />}
      {isOpen && !answer && !failure && <p class="hint more">Counting…</p>}
      <FailureNotice failure={failure} />
    </li>
  );
}

function Level({ level: { terms, total }, ...props }: BranchProps & { level: Tree }) {
  const [all, setAll] = useState(false);
  const shown = terms.filter(({ key }, at) => all || at < FEW || props.choices.some(({ path }) => path.includes(key)));
  return (
    <ul>
      {shown.map((term) => (
        <Branch key={term.key} {...props} term={term} />
      ))}
      {terms.length > FEW && (
        <li class="more">
          <button type="button" class="link" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? 'Fewer' : `${(terms.length - shown.length).toLocaleString('en')} more`}
          </button>
          {all && total > terms.length && <span class="hint"> {total - terms.length} rarer ones are left out.</span>}
        </li>
      )}
    </ul>
  );
}

/** A thesaurus, or the relation's own tree. Each level is counted when it is opened. */
export function TreeFacet(props: Props) {
  const { search, attribute, counted } = props;
  const catalog = useCatalog();
  const namedIn = ({ terms }: Query) =>
    terms.flatMap((term) => {
      const name = underNameOf(term, attribute, catalog.schema);
      return name === undefined ? [] : { term, name };
    });
  const named = namedIn(search.query);
  const [titles] = useState(() => new Map<string, string>());
  const parameters = { ...counted.parameters, attribute: attribute.path, limit: MOST };
  const url = catalog.api('/tree', { ...parameters, pathTo: namedIn(search.asked).map(({ name }) => name) });
  const { answer, failure } = useAnswer<Tree>(url, counted.occasion);
  if (!failure && !answer?.terms[0] && !named[0]) return null;
  const choices = named.flatMap(({ term, name }) => {
    const path = answer?.paths.find((one) => one.name === name)?.keys;
    return path ? { term, path } : [];
  });
  // No hit is under these, so the tree does not have them.
  const unplaced = answer ? named.filter(({ term }) => !choices.some((one) => one.term === term)) : [];
  return (
    <section class="facet tree">
      <h3 class="eyebrow">{fullLabelOf(attribute)}</h3>
      {unplaced.map(({ term, name }) => (
        <FacetChoice
          key={name}
          search={search}
          query={search.query.replace([term], '')}
          label={titles.get(name) ?? name}
          isChosen
        />
      ))}
      {answer && <Level {...props} {...{ choices, titles }} level={answer} above={[]} />}
      <FailureNotice failure={failure} />
    </section>
  );
}
