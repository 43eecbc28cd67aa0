import { useRef } from 'preact/hooks';
import { go } from '../shell/router.js';
import { isWide } from '../shell/theme.js';
import { Icon } from './icon.js';
import { submitting } from './submitting.js';

interface Props {
  readonly page: number;
  readonly pages: number;
  readonly addressOf: (page: number) => string;
}

export function Pager({ page, pages, addressOf }: Props) {
  const nav = useRef<HTMLElement>(null);
  if (pages <= 1 && page === 1) return null;
  // The eye and the keyboard go to the top of the list. The router has first to leave this page as it is.
  const follow = () => {
    const list = nav.current!.closest<HTMLElement>('[tabindex]');
    setTimeout(() => {
      list?.focus({ preventScroll: true });
      if (!isWide()) list?.scrollIntoView();
    });
  };
  const jump = (fields: FormData) => {
    follow();
    go(addressOf(Number(fields.get('page'))));
  };
  return (
    <nav ref={nav} class="pager" aria-label="Pages of the result">
      {page > 1 && (
        <a class="button" rel="prev" href={addressOf(Math.min(page - 1, pages))} onClick={follow}>
          <Icon name="left" />
          <span class="wide-only">Previous</span>
        </a>
      )}
      <form onSubmit={submitting(jump)}>
        <label>
          Page <input key={page} name="page" type="number" required min={1} max={pages} defaultValue={page} /> of{' '}
          {pages.toLocaleString('en')}
        </label>
      </form>
      {page < pages && (
        <a class="button" rel="next" href={addressOf(page + 1)} onClick={follow}>
          <span class="wide-only">Next</span>
          <Icon name="right" />
        </a>
      )}
    </nav>
  );
}

/** The page that an address asks for, from 1. */
export function pageIn({ searchParams }: URL): number {
  return Number(/^[1-9]\d{0,9}$/.exec(searchParams.get('page') ?? '')?.[0] ?? 1);
}
