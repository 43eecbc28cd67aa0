import type { ComponentChildren } from 'preact';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { pageIn } from '../parts/pager.js';
import { useCatalog } from '../shell/catalog.js';
import { type Loaded, useAnswer } from '../shell/requests.js';
import { useTitle } from '../shell/router.js';

export const PAGE_SIZE = 20;

const WHY_NOT = {
  off: 'This catalog keeps no history.',
  locked: 'The history needs the token of this server. Unlock it at the top of the page.',
  forbidden: 'This server is open to others and has no token, so it shows no history.',
};

/** Asks a route of the history for the page that the address names, if the history may be read. */
export function useHistory<Answer>(route: string, address: URL): Loaded<Answer> & { page: number } {
  const catalog = useCatalog();
  const page = pageIn(address);
  const url = catalog.api(route, { limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE });
  return { ...useAnswer<Answer>(catalog.history === 'allowed' ? url : undefined, address), page };
}

interface Props {
  readonly title: string;
  readonly loaded: Loaded<unknown>;
  readonly warnings?: readonly string[] | undefined;
  /** The way to the pages next to this one. */
  readonly links: ComponentChildren;
  readonly children: ComponentChildren;
}

/** What the pages of the history share. */
export function HistoryFrame({ title, loaded: { loading, failure }, warnings = [], links, children }: Props) {
  const { name, history } = useCatalog();
  useTitle(title, name);
  return (
    <div class="history" aria-busy={loading}>
      <h1 class="page-title">{title}</h1>
      {history === 'allowed' ? <p class="muted">{links}</p> : <p class="notice">{WHY_NOT[history]}</p>}
      {loading && <Waiting />}
      <FailureNotice failure={failure} />
      {[...new Set(warnings)].map((warning) => (
        <p key={warning} class="notice">
          {warning}
        </p>
      ))}
      {children}
    </div>
  );
}
