import { render } from 'preact';
import type { Edition } from '../../relation/published/edition.js';
import { App } from './shell/app.js';
import { answerInBrowser, withParameters } from './shell/requests.js';
import { followLinks, routeByHash } from './shell/router.js';
import { standInFor } from './shell/stand-in.js';
import { restoreTheme } from './shell/theme.js';

/** The build puts the stylesheet here, so that it is compressed with the code. */
declare const STYLES: string;

/** A plain form on another page can ask only by a query string: `?in=flags&q=red`. */
function takeOverForm({ relations }: Edition): void {
  const asked = new URLSearchParams(location.search);
  if (!asked.has('q') && !asked.has('in')) return;
  const name = asked.get('in') ?? Object.keys(relations)[0]!;
  const address = withParameters(`/${encodeURIComponent(name)}`, { q: asked.get('q') ?? '' });
  history.replaceState(null, '', `${location.pathname}#${address}`);
}

/** Starts the client on a published site, whose top is at `base`. */
export function start(site: Edition & { readonly base: URL }): void {
  document.head.appendChild(document.createElement('style')).textContent = STYLES;
  answerInBrowser(standInFor(site, site.base));
  takeOverForm(site);
  routeByHash();
  restoreTheme();
  followLinks();
  render(<App />, document.body.appendChild(document.createElement('div')));
}
