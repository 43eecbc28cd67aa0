import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import { AttributeChooser } from '../parts/attribute-chooser.js';
import { Icon } from '../parts/icon.js';
import { Menu } from '../parts/menu.js';
import { submitting } from '../parts/submitting.js';
import { NARROWING_BOX } from '../query/boxes.js';
import { useCatalog } from '../shell/catalog.js';
import { DownloadMenu } from './download-menu.js';
import type { Search } from './search.js';
import { SortChooser } from './sort-chooser.js';
import { useTermBox } from './term-box.js';

function NarrowByWords({ search }: { search: Search }) {
  return (
    <form class="narrow" onSubmit={submitting(() => search.go(search.asking(search.query)))}>
      <input
        type="text"
        aria-label="Narrow these by words"
        placeholder="Narrow these by words"
        autocomplete="off"
        enterkeyhint="search"
        {...useTermBox(search, NARROWING_BOX)}
      />
    </form>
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
      {search.asked.pictureTerms[0] && <NarrowByWords search={search} />}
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
        {!catalog.isPublished && <DownloadMenu search={search} results={results} />}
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
