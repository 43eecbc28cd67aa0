import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import { AttributeChooser } from '../parts/attribute-chooser.js';
import { Icon } from '../parts/icon.js';
import { Menu } from '../parts/menu.js';
import { submitting } from '../parts/submitting.js';
import { asPictureTerm, joined, termsOf, wordTerms } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { DownloadMenu } from './download-menu.js';
import type { Search } from './search.js';

function NarrowByWords({ search }: { search: Search }) {
  const { schema } = useCatalog();
  const words = joined(wordTerms(search.terms));
  const narrow = (fields: FormData) => {
    const typed = termsOf(String(fields.get('words')).trim(), schema);
    search.go({ q: joined([...typed, ...search.terms.filter(asPictureTerm)]) });
  };
  return (
    <form class="narrow" onSubmit={submitting(narrow)}>
      <input
        name="words"
        type="text"
        aria-label="Narrow these by words"
        placeholder="Narrow these by words"
        autocomplete="off"
        enterkeyhint="search"
        ref={(input) => {
          if (input && input.dataset.words !== words) input.value = input.dataset.words = words;
        }}
      />
    </form>
  );
}

function SortChooser({ search, ranked }: { search: Search; ranked: boolean }) {
  const { texts, linkedTexts, schema } = useCatalog();
  const hasForms = !ranked && schema.definition.language !== undefined;
  const sort = search.get('sort') ?? '';
  const key = sort.replace(/^-/, '');
  const choices = [
    ['', ranked ? 'Nearest first' : hasForms ? 'Exact words first' : 'Record number'],
    ...(hasForms ? [['_id', 'Record number']] : []),
    ...(ranked ? [] : [['relevance', 'Best match']]),
    ...[...texts, ...linkedTexts].map((attribute) => [attribute.path, fullLabelOf(attribute)]),
  ];
  const chosen = key === '_id' && !hasForms ? '' : key;
  if (!choices.some(([value]) => value === chosen)) choices.push([key, key]);
  const reversed = sort.startsWith('-') ? chosen : `-${key || '_id'}`;
  return (
    <div class="sorting">
      <select aria-label="Sort by" value={chosen} onChange={(event) => search.go({ sort: event.currentTarget.value })}>
        {choices.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      {(key || !ranked) && (
        <a class="button quiet icon" href={search.with({ sort: reversed })} aria-label="Reverse the order" data-stay>
          <Icon name={sort.startsWith('-') ? 'descending' : 'ascending'} />
        </a>
      )}
    </div>
  );
}

function ViewSwitch({ search }: { search: Search }) {
  return (
    <div class="switch">
      {(['grid', 'table'] as const).map((view) => (
        <a
          key={view}
          class="button quiet icon"
          href={search.with({ view, page: search.page })}
          aria-label={`Show as a ${view}`}
          aria-current={search.isTable === (view === 'table') ? 'true' : undefined}
          data-stay
        >
          <Icon name={view} />
        </a>
      ))}
    </div>
  );
}

export function Toolbar({ search, results }: { search: Search; results: Results }) {
  const catalog = useCatalog();
  return (
    <div class="toolbar">
      <h2 aria-live="polite">{counted(results.total, 'record')}</h2>
      {search.pictureTerm && <NarrowByWords search={search} />}
      <div class="controls">
        <SortChooser search={search} ranked={results.ranked} />
        {search.isTable && (
          <Menu label="Columns" icon="columns">
            <AttributeChooser
              legend="Columns"
              among={[...catalog.schema.all.filter(({ type }) => type !== 'group'), ...catalog.linkedTexts]}
              chosen={search.columns}
              onChange={(paths) => search.go({ columns: paths.join() || ',', page: search.page }, true)}
            />
          </Menu>
        )}
        <DownloadMenu search={search} results={results} />
        <ViewSwitch search={search} />
      </div>
    </div>
  );
}

/** Over the sample that an empty query shows. */
export function StartToolbar({ search, shown }: { search: Search; shown: number }) {
  const { records } = useCatalog().description;
  const isLarge = records > 20 * shown;
  return (
    <div class="toolbar">
      <h2>A selection</h2>
      <div class="controls">
        {isLarge && (
          <a class="button quiet" href={search.with({ seed: (Number(search.get('seed')) || 0) + 1 })}>
            Show others
          </a>
        )}
        <a class="button quiet" href={search.with({ q: '*' })}>
          All {counted(records, 'record')} <Icon name="right" />
        </a>
      </div>
    </div>
  );
}
