import { counted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { instancesOf, type TextValues } from '../../records/values.js';
import type { Attribute } from '../../schema/schema.js';
import { SEARCH_PAGE } from '../site.js';
import { listPage } from './addresses.js';
import type { Caption, Catalog, Linkers } from './catalog.js';
import { absolute, framed, type Html, html, linkFrom, type SiteFacts } from './frame.js';

/** Beyond so many, the records that link to one are left to the search. */
const MOST_LINKERS = 200;
const LONGEST_DESCRIPTION = 300;

type To = (path: string) => string;

interface Shown {
  readonly catalog: Catalog;
  readonly record: StoredRecord;
  readonly to: To;
}

function shownValue({ catalog, record, to }: Shown, attribute: Attribute, text: string): Html | string {
  const shown = catalog.shown(attribute, text);
  const path = attribute.type === 'file' ? catalog.documentOf(record, text) : catalog.targetOf(attribute, text)?.path;
  const address = path ? to(path) : /^https?:\/\/[^\s|]+$/i.test(text) && text;
  return address ? html`<a href="${address}">${shown}</a>` : shown;
}

function valuesOf(page: Shown, attributes: readonly Attribute[], values: TextValues): Html | undefined {
  const rows: Html[] = [];
  for (const attribute of attributes) {
    if (attribute.type === 'image' || attribute.type === 'region') continue;
    const instances: Html[] = [];
    for (const one of instancesOf(values, attribute)) {
      const shown =
        typeof one === 'string' ? shownValue(page, attribute, one) : valuesOf(page, attribute.children, one);
      if (shown) instances.push(html`<dd dir="auto">${shown}</dd>`);
    }
    if (instances.length > 0) rows.push(html`<div><dt>${page.catalog.labels[attribute.index]}</dt>${instances}</div>`);
  }
  return rows.length > 0 ? html`<dl>${rows}</dl>` : undefined;
}

function linkersOf({ catalog, link, records }: Linkers, to: To): Html {
  const items = records
    .slice(0, MOST_LINKERS)
    .map(({ title, path }) => html`<li><a href="${to(path)}">${title}</a></li>`);
  const more =
    records.length > MOST_LINKERS && html`<p>The first ${MOST_LINKERS} of ${counted(records.length, 'record')}.</p>`;
  return html`<section><h2>${catalog.labels[link.index]} of records in ${catalog.name}</h2><ul class="linkers">${items}</ul>${more}</section>\n`;
}

/** It names no day of access, which only its reader knows. */
function citationOf(site: SiteFacts, catalog: Catalog, record: StoredRecord, caption: Caption): Html {
  const { roles } = catalog.guessed;
  const [makers, { title, date }] = [caption.makers.join('; '), caption];
  const number = catalog.shownAt(record.values, roles.number)[0] ?? `record ${record.id}`;
  const address = absolute(site, catalog.pageOf(record));
  return html`${makers && `${makers}, `}<cite>${title}</cite>${date && `, ${date}`}. ${site.title}, ${number}. <a href="${address ?? `${record.id}.html`}">${address ?? 'This page'}</a>`;
}

export function recordPageOf(
  site: SiteFacts,
  catalog: Catalog,
  record: StoredRecord,
  { caption, data, manifest }: { caption: Caption; data: object; manifest: string | undefined },
): string {
  const [path, { title, byline }] = [catalog.pageOf(record), caption];
  const to = linkFrom(path);
  const pictures = catalog.picturesOf(record);
  const figures = pictures.map(
    ({ large, width, height, number }, at) =>
      html`<a href="${to(large)}"><img src="${to(large)}" width="${width}" height="${height}" alt="${title}${number > 1 && `, picture ${number}`}"${at > 0 && html` loading="lazy"`}></a>`,
  );
  const inSearch = `${to(SEARCH_PAGE)}#/${encodeURIComponent(catalog.name)}/${record.id}`;
  const body = html`<article>
<h1 dir="auto">${title}</h1>
${byline && html`<p class="byline" dir="auto">${byline}</p>\n`}${figures.length > 0 && html`<figure>${figures}</figure>\n`}${valuesOf({ catalog, record, to }, catalog.schema.attributes, record.values)}
</article>
${catalog.linkersOf(record).map((linkers) => linkersOf(linkers, to))}<section><h2>Cite this record</h2><p class="citation">${citationOf(site, catalog, record, caption)}</p></section>
<nav><a href="${to(listPage(catalog.name, 1))}">All of ${catalog.name}</a><a href="${inSearch}">${pictures.length > 0 ? 'Zoom, and find similar pictures' : 'Open in the search'}</a>${manifest && html`<a href="${to(manifest)}">IIIF manifest</a>`}</nav>`;
  const { medium, notes } = catalog.guessed.roles;
  const about = [byline, ...catalog.shownAt(record.values, [...medium, ...notes])].filter(Boolean).join('. ');
  const description = (about || title).slice(0, LONGEST_DESCRIPTION).toWellFormed();
  return framed(site, { path, title, description, picture: pictures[0]?.large, searches: [catalog.name], data }, body);
}
