import type { RefObject } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

const SETTLE_MS = 150;

/** Where the page was scrolled to when it was left, and which link was followed. */
interface Place {
  readonly top: number;
  readonly link?: string;
}

/** A row links to its record twice, by its number and by its title. */
const nameOf = (link: Element) => `${link.getAttribute('href')} ${link.textContent}`;

const keep = (place: Place) => history.replaceState({ place }, '');

/**
 * After Back or a reload the results come later than the browser's own attempt to scroll, so the place is kept with
 * the history's entry. And where a control has gone with the search that it started, the keyboard goes to the results.
 */
export function useKeptPlace(address: URL, isShown: boolean, results: RefObject<HTMLElement | null>): void {
  const restored = useRef<URL | undefined>(undefined);

  useEffect(() => {
    if (!isShown || restored.current === address) return;
    const isFirst = restored.current === undefined;
    restored.current = address;
    const place: Place | undefined = history.state?.place;
    if (place) scrollTo(0, place.top);
    const links = place?.link ? [...document.querySelectorAll<HTMLElement>('main a')] : [];
    const link = links.find((one) => nameOf(one) === place!.link);
    // A new page gives the keyboard to its top, and this must come after that.
    if (link) setTimeout(() => link.focus({ preventScroll: true }));
    else if (!isFirst && document.activeElement === document.body) results.current?.focus({ preventScroll: true });
  }, [address, isShown]);

  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    const own = location.href;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const onScroll = () => {
      clearTimeout(timer);
      const isHere = () => restored.current === address && location.href === own;
      timer = setTimeout(() => isHere() && keep({ top: scrollY }), SETTLE_MS);
    };
    const onClick = ({ target }: Event) => {
      const link = (target as Element).closest('main a');
      if (link) keep({ top: scrollY, link: nameOf(link) });
    };
    addEventListener('scroll', onScroll, { signal });
    addEventListener('click', onClick, { signal, capture: true });
    return () => {
      listening.abort();
      clearTimeout(timer);
    };
  }, [address]);
}
