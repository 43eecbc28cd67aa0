import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import { Menu } from '../parts/menu.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import type { UrlParameters } from '../shell/requests.js';
import { PAGE_SIZE, type Search } from './search.js';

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

/** All that can be made of a result. `result` holds the parameters that select its records. */
function sectionsOf(catalog: Catalog, result: UrlParameters): Section[] {
  const links = catalog.description.formats.map((format) => ({
    label: FORMAT_LABELS[format] ?? format,
    href: catalog.api('/export', { ...result, format }),
  }));
  const reports = catalog.description.reports.map(({ name, mediaType }) => ({
    label: name.replace(/^./u, (first) => first.toUpperCase()),
    href: catalog.api('/report', { ...result, template: name }),
    opens: mediaType === 'text/html' || mediaType === 'text/plain',
  }));
  const sheets = ['xlsx', 'csv'].map((format) => ({
    label: `${FORMAT_LABELS[format]} for editing`,
    href: catalog.api('/export', { ...result, format, forEditing: 'true' }),
  }));
  return [
    { title: 'As a report', links: reports },
    { title: 'As data', links },
    { title: 'To edit and import again', links: sheets },
  ];
}

export function DownloadMenu({ search, results: { total, ranked } }: { search: Search; results: Results }) {
  // A ranking holds every picture, and what is wanted is its top.
  const limit = ranked && total > search.page * PAGE_SIZE ? search.page * PAGE_SIZE : undefined;
  return (
    <Menu label="Download" icon="download">
      <p class="lead">{limit ? `The nearest ${counted(limit, 'record')}` : counted(total, 'record')}</p>
      {sectionsOf(useCatalog(), { ...search.parameters, limit }).map(({ title, links }) => (
        <section key={title}>
          <h3 class="eyebrow">{title}</h3>
          {links.map(({ label, href, opens }) => (
            <a key={href} class="item" href={href} {...(opens ? { target: '_blank' } : { download: '' })}>
              {label}
            </a>
          ))}
        </section>
      ))}
    </Menu>
  );
}
