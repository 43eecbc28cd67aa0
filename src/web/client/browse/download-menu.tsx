import { useState } from 'preact/hooks';
import { capitalized, counted } from '../../../base/text.js';
import type { Attribute } from '../../../schema/schema.js';
import type { Results } from '../../api.js';
import { Menu } from '../parts/menu.js';
import { FailureNotice } from '../parts/notices.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { type UrlParameters, useAnswer } from '../shell/requests.js';
import type { Search } from './search.js';

interface Section {
  readonly title: string;
  /** `opens` is for a page to be looked at, in a tab of its own. */
  readonly links: readonly { readonly label: string; readonly href: string; readonly opens?: boolean }[];
}

const FORMAT_LABELS: Record<string, string> = {
  csv: 'CSV',
  tsv: 'TSV',
  xlsx: 'Excel workbook',
  json: 'JSON',
  jsonl: 'JSON Lines',
  rec: 'GNU recutils',
  sqlite: 'SQLite database',
  presentation: 'Qddb presentation form',
  classic: 'Qddb classic form',
};

/** All that can be made of a result. `result` selects its records, and `columns`, unless empty, their attributes. */
function sectionsOf(catalog: Catalog, result: UrlParameters, columns: readonly Attribute[]): Section[] {
  const all = columns.map(({ path }) => path);
  // What is read back into the relation has no place for the attributes of another.
  const own = columns.filter((one) => !catalog.isLinked(one)).map(({ path }) => path);
  const links = catalog.description.formats.map((format) => ({
    label: FORMAT_LABELS[format] ?? format,
    href: catalog.api('/export', { ...result, format, print: format === 'classic' ? own : all }),
  }));
  const reports = catalog.description.reports.map(({ name, mediaType }) => ({
    label: capitalized(name),
    href: catalog.api('/report', { ...result, template: name, print: all }),
    opens: mediaType === 'text/html' || mediaType === 'text/plain',
  }));
  const sheets = ['xlsx', 'csv'].map((format) => ({
    label: `${FORMAT_LABELS[format]} for editing`,
    href: catalog.api('/export', { ...result, format, forEditing: 'true', print: own }),
  }));
  return [
    { title: 'As a report', links: reports },
    { title: 'As data', links },
    { title: 'To edit and import again', links: sheets },
  ];
}

interface Props {
  readonly search: Search;
  readonly results: Results;
}

function Downloads({ search, results: { total, ranked } }: Props) {
  const catalog = useCatalog();
  // Columns that nobody chose are only a guess, and a download should not lose the rest for it.
  const [byColumns, setByColumns] = useState(search.get('columns') !== undefined);
  // A browser shows nothing readable of a download that fails, so the search is tried again before any is offered.
  const { failure } = useAnswer(catalog.api('/search', { ...search.selection, limit: 0 }));
  if (failure) return <FailureNotice failure={failure} />;
  // A ranking holds every picture, and what is wanted is its top.
  const limit = ranked && total > search.page * search.pageSize ? search.page * search.pageSize : undefined;
  const hasColumns = search.isTable && search.columns.length > 0;
  const columns = hasColumns && byColumns ? search.columns : [];
  return (
    <>
      <p class="lead">{limit ? `The nearest ${counted(limit, 'record')}` : counted(total, 'record')}</p>
      {hasColumns && (
        <label class="item">
          <input type="checkbox" checked={byColumns} onChange={() => setByColumns(!byColumns)} />
          Only the table’s columns
        </label>
      )}
      {sectionsOf(catalog, { ...search.parameters, limit }, columns).map(({ title, links }) => (
        <section key={title}>
          <h3 class="eyebrow">{title}</h3>
          {links.map(({ label, href, opens }) => (
            <a key={href} class="item" href={href} {...(opens ? { target: '_blank' } : { download: '' })}>
              {label}
            </a>
          ))}
        </section>
      ))}
    </>
  );
}

export function DownloadMenu(props: Props) {
  return (
    <Menu label="Download" icon="download">
      <Downloads {...props} />
    </Menu>
  );
}
