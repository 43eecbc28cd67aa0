import { loadCode, SiteFiles } from './loader.js';

/* The script in the searching page. */

declare const location: { readonly href: string; reload(): void };
declare const document: { readonly body: { textContent: string } };

try {
  const site = await SiteFiles.at(new URL('..', location.href));
  site.onReplaced = () => location.reload();
  const [only, other] = Object.values(site.relations);
  if (only && !other) site.expect(only);
  (await loadCode<{ start(site: SiteFiles): void }>(site, 'search')).start(site);
} catch (error) {
  document.body.textContent = location.href.startsWith('file:')
    ? 'Searching needs a web server, since a browser lets no page read the files beside it.'
    : `The search cannot start. ${(error as Error).message}`;
}
