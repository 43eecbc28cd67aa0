import { groupBy } from '../../base/group-by.js';
import { escapeXml } from '../../base/markup.js';
import { counted } from '../../base/text.js';
import { evenSpread } from '../../records/roles/even-spread.js';
import type { SiteFolder } from '../site-folder.js';
import { FRONT_PAGE, fileOf, listPage } from './addresses.js';
import { absolute, framed, type Html, html, linkFrom, type SiteFacts } from './frame.js';

/* The pages that lead to the records without a search: the front page, the lists and the sitemap. */

/** A page of a list covers so many record numbers, so that a deletion changes that page and not all that follow. */
const LIST_LENGTH = 200;
const ON_FRONT_PAGE = 12;
/** The protocol allows 50,000. */
const SITEMAP_LENGTH = 40_000;

export interface Listed {
  readonly id: number;
  readonly path: string;
  readonly title: string;
  readonly byline: string;
  readonly thumbnail: string | undefined;
}

export interface Listing {
  readonly name: string;
  readonly records: readonly Listed[];
}

function cards(records: readonly Listed[], to: (path: string) => string): Html {
  const items = records.map(
    ({ path, title, byline, thumbnail }) =>
      html`<li><a href="${to(path)}">${thumbnail && html`<img src="${to(thumbnail)}" alt="" loading="lazy">`}${title}</a>${byline && html` <span class="byline">${byline}</span>`}</li>\n`,
  );
  return html`<ul class="${records.some(({ thumbnail }) => thumbnail) ? 'cards' : 'titles'}">\n${items}</ul>`;
}

/** Gives the paths of the pages. The first is the relation's own, and leads to all the others. */
export function putLists(folder: SiteFolder, site: SiteFacts, { name, records }: Listing): string[] {
  const byRange = groupBy(records, ({ id }) =>
    records.length <= LIST_LENGTH ? 1 : Math.max(1, Math.ceil(id / LIST_LENGTH)),
  );
  const pages = Array.from(byRange, ([range, listed], at) => ({ path: listPage(name, at === 0 ? 1 : range), listed }));
  if (pages.length === 0) pages.push({ path: listPage(name, 1), listed: [] });
  const to = linkFrom(pages[0]!.path);
  const link = (at: number, text: string | number) => pages[at] && html`<a href="${to(pages[at].path)}">${text}</a>`;
  for (const [at, { path, listed }] of pages.entries()) {
    const title = at === 0 ? name : `${name}, from record ${listed[0]!.id}`;
    const others =
      at === 0
        ? pages.slice(1).map((_, place) => link(place + 1, place + 2))
        : [link(0, 'First'), link(at - 1, 'Previous'), link(at + 1, 'Next')];
    const body = html`<h1>${title}</h1>\n${cards(listed, to)}\n${others.length > 0 && html`<nav aria-label="Pages">${others}</nav>`}`;
    folder.put(
      path,
      framed(site, { path, title, description: `A list of the records in ${name}`, searches: [name] }, body),
    );
  }
  return pages.map(({ path }) => path);
}

export function frontPage(site: SiteFacts, text: string, listings: readonly Listing[]): string {
  const to = linkFrom(FRONT_PAGE);
  const paragraphs = text.split(/\n\s*\n/).flatMap((paragraph) => paragraph.trim() || []);
  const sections = listings.map(({ name, records }) => {
    const pictured = records.filter(({ thumbnail }) => thumbnail);
    const among = pictured.length > 0 ? pictured : records;
    const shown = evenSpread(among, ON_FRONT_PAGE);
    return html`<section>${listings.length > 1 && html`<h2>${name}</h2>`}
${cards(shown, to)}
<nav aria-label="${name}"><a href="${to(listPage(name, 1))}">All ${counted(records.length, 'record')}</a><a href="${to(fileOf(name, 'dublin-core.xml'))}">Dublin Core XML</a><a href="${to(fileOf(name, 'dublin-core.csv'))}">CSV</a></nav>
</section>\n`;
  });
  const description = paragraphs[0] ?? site.title;
  const data = { '@context': 'https://schema.org', '@type': 'WebSite', name: site.title, url: site.url };
  return framed(
    site,
    { path: FRONT_PAGE, title: undefined, description, searches: listings.map(({ name }) => name), data },
    html`<h1 dir="auto">${site.title}</h1>\n${paragraphs.map((paragraph) => html`<p class="about" dir="auto">${paragraph}</p>\n`)}${sections}`,
  );
}

/** A long one is an index of several files. */
export function putSitemap(folder: SiteFolder, site: SiteFacts, pages: readonly string[]): void {
  const listing = (root: string, item: string, paths: readonly string[]) => {
    const lines = paths.map((path) => `<${item}><loc>${escapeXml(absolute(site, path)!)}</loc></${item}>\n`);
    const start = `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`;
    return `${start}\n${lines.join('')}</${root}>\n`;
  };
  const count = Math.ceil(pages.length / SITEMAP_LENGTH);
  const parts = Array.from({ length: count }, (_, at) => (count === 1 ? 'sitemap.xml' : `sitemap-${at + 1}.xml`));
  for (const [at, part] of parts.entries()) {
    folder.put(part, listing('urlset', 'url', pages.slice(at * SITEMAP_LENGTH, (at + 1) * SITEMAP_LENGTH)));
  }
  if (count > 1) folder.put('sitemap.xml', listing('sitemapindex', 'sitemap', parts));
  folder.offer('robots.txt', `User-agent: *\nAllow: /\nSitemap: ${absolute(site, 'sitemap.xml')}\n`);
}
