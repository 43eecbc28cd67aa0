import { useEffect, useRef, useState } from 'preact/hooks';
import type { Undone } from '../../api.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice, toast, Waiting } from '../parts/notices.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { failureOf, RequestFailure, send, useAction } from '../shell/requests.js';
import { go } from '../shell/router.js';
import { describeUndone, withLabels } from './wording.js';

interface Done {
  readonly message: string;
  /** The operation that did it. There is none without a history, or where nothing has changed. */
  readonly operation: number | undefined;
  /** Taking back an undo is called a redo. */
  readonly isUndo?: boolean;
}

interface Offer extends Done {
  readonly page: string;
}

let showOffer: (offer: Offer) => void = () => {};

/** Goes to a page, and says at its top what was done, with a button that takes back that very operation. */
export function announce(page: string, done: Done, replace = true): void {
  go(page, { replace });
  if (done.operation === undefined) toast(done.message);
  else showOffer({ ...done, page: new URL(page, location.origin).pathname });
}

/** Takes back an operation, and goes to the page that `pageAfter` names. */
export async function takeBack(catalog: Catalog, number: number, pageAfter: (undone: Undone) => string): Promise<void> {
  const { answer, operation } = await send<Undone>('POST', catalog.api(`/history/${number}/undo`)).catch((error) => {
    throw new RequestFailure(withLabels(catalog, failureOf(error)));
  });
  const message = [describeUndone(answer), ...answer.warnings].join('\n');
  announce(pageAfter(answer), { message, operation, isUndo: answer.action === 'undo' });
}

/** The offer has no time limit: it stays until its page is left. */
export function UndoOffer({ address }: { address: URL }) {
  const catalog = useCatalog();
  const [latest, setLatest] = useState<Offer>();
  showOffer = setLatest;
  const offer = latest?.page === address.pathname ? latest : undefined;
  const { busy, failure, run } = useAction(offer);
  const notice = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!offer) setLatest(undefined);
    // The button that was pressed may be gone, and with it the keyboard's place.
    else notice.current?.focus({ preventScroll: true });
  }, [offer]);

  const pageAfter = ({ id, deleted }: Undone) => {
    // After a change of many records, the user is still at work on that result or that review.
    const { pathname, search } = address;
    if (/^\/[^/]+\/(spellings|entered-twice)\/?$/.test(pathname) || (pathname === catalog.page() && search))
      return pathname + search;
    if (/^\/[^/]+\/(\d+\/)?(history|deleted|duplicates)\/?$/.test(address.pathname)) return address.pathname;
    return id === undefined || deleted > 0 ? catalog.page() : catalog.page(`/${id}`);
  };
  // The second half of a double click would land on Redo, so it is passed over.
  return (
    <>
      <div role="status">
        {offer && (
          <div ref={notice} class="notice undo-offer" tabIndex={-1}>
            <p>{offer.message}</p>
            <button
              type="button"
              aria-disabled={busy}
              onClick={({ detail: clicks }) => clicks < 2 && run(() => takeBack(catalog, offer.operation!, pageAfter))}
            >
              <Icon name="undo" /> {offer.isUndo ? 'Redo' : 'Undo'}
            </button>
          </div>
        )}
      </div>
      <FailureNotice failure={offer && failure} />
      {busy && <Waiting />}
    </>
  );
}
