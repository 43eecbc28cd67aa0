import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

let onVisit: (address: URL) => void = () => {};
/** `#` on a published site, whose host has only one page to give for all our addresses. */
let prefix = '';
const here = () => (prefix ? `/${location.hash.replace(/^#\/*/, '')}` : location.pathname + location.search);
/** Undefined until the first page is shown. */
let shown: string | undefined;
let hasUnsavedWork = () => false;

export function routeByHash(): void {
  prefix = '#';
}

/** What a link to one of our pages, such as `/flags/17`, has to say. */
export function hrefOf(address: string): string {
  return address.startsWith('/') ? prefix + address : address;
}

function mayLeave(): boolean {
  return !hasUnsavedWork() || confirm('Leave this page? Your changes have not been saved.');
}

function show(): void {
  shown = here();
  onVisit(new URL(shown, location.origin));
}

/** `replace` is for small steps, such as a slider's, that the back button should not retrace. */
export function go(address: string, { replace = false, scroll = true } = {}): void {
  if (!mayLeave()) return;
  const href = hrefOf(address);
  history[replace || href === hrefOf(here()) ? 'replaceState' : 'pushState'](null, '', href);
  if (scroll) scrollTo(0, 0);
  show();
}

/** Has the page ask for all that it shows again. That is no leaving, so no unsaved form objects. */
export function askAgain(): void {
  show();
}

/** A new object with each visit, also of the same address: searching again must ask again. Only for `App`. */
export function useAddress(): URL {
  const [address, setAddress] = useState(() => {
    shown ??= here();
    return new URL(shown, location.origin);
  });
  onVisit = setAddress;
  return address;
}

/** Asks before the page is left while the function says yes. */
export function useLeaveGuard(isUnsaved: () => boolean): void {
  useLayoutEffect(() => {
    hasUnsavedWork = isUnsaved;
    return () => {
      hasUnsavedWork = () => false;
    };
  });
}

export function useTitle(...parts: (string | undefined)[]): void {
  const title = parts.filter(Boolean).join(' · ');
  useEffect(() => {
    document.title = title;
  }, [title]);
}

/** Makes ordinary links change the page without loading it again. */
export function followLinks(): void {
  addEventListener('popstate', () => {
    if (here() === shown) return;
    if (mayLeave()) show();
    else history.pushState(null, '', hrefOf(shown ?? here()));
  });
  addEventListener('beforeunload', (event) => hasUnsavedWork() && event.preventDefault());
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    if (!link || link.origin !== location.origin || link.target || link.hasAttribute('download')) return;
    const href = link.getAttribute('href')!;
    if (prefix && /^#\w/.test(href)) {
      // Following a link to a place on the page would lose the address.
      event.preventDefault();
      return document.getElementById(href.slice(1))?.focus();
    }
    if (prefix ? !/^#?\//.test(href) : link.hash) return;
    if (event.defaultPrevented || event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey)
      return;
    event.preventDefault();
    go(prefix ? href : link.pathname + link.search, { scroll: !('stay' in link.dataset) });
  });
}
