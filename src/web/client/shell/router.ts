import { useEffect, useLayoutEffect, useState } from 'preact/hooks';

let onVisit: (address: URL) => void = () => {};
const here = () => location.pathname + location.search;
let shown = here();
let hasUnsavedWork = () => false;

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
  history[replace || address === here() ? 'replaceState' : 'pushState'](null, '', address);
  if (scroll) scrollTo(0, 0);
  show();
}

/** A new object with each visit, also of the same address: searching again must ask again. Only for `App`. */
export function useAddress(): URL {
  const [address, setAddress] = useState(() => new URL(shown, location.origin));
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
    else history.pushState(null, '', shown);
  });
  addEventListener('beforeunload', (event) => hasUnsavedWork() && event.preventDefault());
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    if (!link || link.origin !== location.origin || link.target || link.hash || link.hasAttribute('download')) return;
    if (event.defaultPrevented || event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey)
      return;
    event.preventDefault();
    go(link.pathname + link.search, { scroll: !('stay' in link.dataset) });
  });
}
