import { escapeHtml } from '../../base/markup.js';
import { SEARCH_PAGE } from '../site.js';
import { addressOf, FRONT_PAGE, STYLESHEET } from './addresses.js';

/** Text that is HTML already. */
export class Html {
  constructor(readonly text: string) {}
}

type Part = Html | string | number | false | undefined | readonly Part[];

function spelt(part: Part): string {
  if (typeof part === 'string') return escapeHtml(part);
  if (part instanceof Html) return part.text;
  if (part === false || part === undefined) return '';
  if (typeof part === 'number') return String(part);
  let text = '';
  for (const one of part) text += spelt(one);
  return text;
}

/** Escapes all that is put into it, but other `Html`. So no value can be forgotten. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  let text = literals[0]!;
  for (let at = 0; at < parts.length; at++) text += spelt(parts[at]) + literals[at + 1];
  return new Html(text);
}

export interface SiteFacts {
  readonly title: string;
  /** It ends with a slash. */
  readonly url: string | undefined;
}

export interface PageFacts {
  readonly path: string;
  readonly title: string | undefined;
  readonly description: string;
  readonly picture?: string | undefined;
  /** The relations that its search box looks in. */
  readonly searches: readonly string[];
  readonly data?: object;
}

/** One page's way to the site's other files. It is relative, so that the site works under any path. */
export function linkFrom(page: string): (path: string) => string {
  const up = '../'.repeat(page.split('/').length - 1);
  return (path) => up + addressOf(path);
}

export function absolute({ url }: SiteFacts, path: string): string | undefined {
  return url && url + addressOf(path.endsWith('index.html') ? path.replace(/(^|\/)index\.html$/, '$1') : path);
}

function searchBox(action: string, [first, ...others]: readonly string[]): Html {
  const choice =
    others.length === 0
      ? html`<input type="hidden" name="in" value="${first}">`
      : html`<select name="in" aria-label="Catalog">${[first, ...others].map((name) => html`<option value="${name}">${name}</option>`)}</select>`;
  return html`<form role="search" action="${action}">${choice}<input type="search" name="q" aria-label="Search"><button>Search</button></form>`;
}

export function framed(site: SiteFacts, page: PageFacts, body: Html): string {
  const to = linkFrom(page.path);
  const address = absolute(site, page.path);
  const picture = page.picture && (absolute(site, page.picture) ?? to(page.picture));
  // In a script element nothing is escaped, and only "<" could end it.
  const data = page.data && new Html(JSON.stringify(page.data).replaceAll('<', '\\u003c'));
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title && `${page.title} · `}${site.title}</title>
<meta name="description" content="${page.description}">
<meta property="og:title" content="${page.title ?? site.title}">
${picture && html`<meta property="og:image" content="${picture}">\n`}${address && html`<link rel="canonical" href="${address}">\n`}<link rel="stylesheet" href="${to(STYLESHEET)}">
<link rel="icon" href="data:,">
${data && html`<script type="application/ld+json">${data}</script>\n`}<header><a href="${to(FRONT_PAGE)}">${site.title}</a>${searchBox(to(SEARCH_PAGE), page.searches)}</header>
<main>
${body}
</main>
</html>
`.text;
}
