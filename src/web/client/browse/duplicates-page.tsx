import { useEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { Copy, Duplicates } from '../../duplicates-api.js';
import { announce } from '../history/undo-offer.js';
import { sizeText } from '../links/file-value.js';
import { Card } from '../parts/cards.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { Pager, pageIn } from '../parts/pager.js';
import { useCatalog } from '../shell/catalog.js';
import { request, useAction, useAnswer } from '../shell/requests.js';
import { go, useTitle } from '../shell/router.js';
import { KeepOneDialog, removableFor, sizeOf } from './keep-one.js';

const GROUPS_A_PAGE = 20;

type Sets = Duplicates['different'];

const pixelsOf = ({ file }: Copy) => (file ? file.width * file.height : 0);
/** Of two with as many pixels, the larger file has lost less. */
const bestFirst = (a: Copy, b: Copy) => pixelsOf(b) - pixelsOf(a) || (b.file?.bytes ?? 0) - (a.file?.bytes ?? 0);

/** A name that stands twice already speaks for all the records that share that file. */
function namesOf(copies: readonly Copy[]): string[] {
  const names = copies.map(({ name }) => name);
  return names.filter((name, at) => names.slice(0, at).filter((earlier) => earlier === name).length < 2);
}

interface GroupProps {
  readonly group: Duplicates['groups'][number];
  readonly onKeep: (kept: Copy, others: Copy[]) => void;
  readonly onDifferent: (sets: Sets) => void;
}

function Group({ group: { size, members }, onKeep, onDifferent }: GroupProps) {
  const { canWrite } = useCatalog();
  const copies = members.toSorted(bestFirst);
  const apart = (copy: Copy) => copies.flatMap((other) => (other === copy ? [] : [[copy.name, other.name]]));
  return (
    <section>
      <div class="toolbar">
        <h2 class="eyebrow">
          {size > members.length && `${members.length} of `}
          {counted(size, 'picture')}
        </h2>
        {canWrite && (
          <button type="button" class="quiet" onClick={() => onDifferent([namesOf(copies)])}>
            Not duplicates
          </button>
        )}
      </div>
      <ul class="cards">
        {copies.map((copy, at) => {
          const others = removableFor(copy, copies);
          const isLargest = at === 0 && copies[1] && pixelsOf(copy) > pixelsOf(copies[1]);
          return (
            <Card key={`${copy.record.id} ${copy.picture} ${copy.page}`} record={copy.record} place={copy}>
              <p class="size">
                {sizeOf(copy)}
                {copy.file && `, ${sizeText(copy.file.bytes)}`} {isLargest && <strong>Largest</strong>}
              </p>
              <p class="byline">{copy.name}</p>
              {canWrite && (
                <div class="decide">
                  {copy.file && others.length > 0 && (
                    <button
                      type="button"
                      aria-label={`Keep this one: ${copy.name}`}
                      onClick={() => onKeep(copy, others)}
                    >
                      Keep this one
                    </button>
                  )}
                  {copies.length > 2 && (
                    <button
                      type="button"
                      class="quiet"
                      aria-label={`Not a copy: ${copy.name}`}
                      onClick={() => onDifferent(apart(copy))}
                    >
                      Not a copy
                    </button>
                  )}
                </div>
              )}
            </Card>
          );
        })}
      </ul>
    </section>
  );
}

function LeftOut({ total, pictures }: Duplicates['leftOut']) {
  const catalog = useCatalog();
  return (
    <details class="notice left-out">
      <summary>
        {counted(total, 'picture cannot be read, and was', 'pictures cannot be read, and were')} left out
      </summary>
      <ul>
        {pictures.map(({ id, picture, reason }, at) => (
          <li key={at}>
            <a href={catalog.page(`/${id}`, { picture: picture > 1 ? picture : undefined })}>Record {id}</a>: {reason}
          </li>
        ))}
      </ul>
      {total > pictures.length && <p>And {total - pictures.length} more. “qdb check” names them all.</p>}
    </details>
  );
}

function Marked({ sets, onTakeBack }: { sets: Sets; onTakeBack: (sets: Sets) => void }) {
  const { canWrite } = useCatalog();
  return (
    <details class="marked">
      <summary>Marked as not duplicates: {counted(sets.length, 'set')}</summary>
      <ul>
        {sets.map((set, at) => (
          <li key={at}>
            {set.join(', ')}
            {canWrite && (
              <button
                type="button"
                class="quiet"
                aria-label={`Take back: ${set.join(', ')}`}
                onClick={() => onTakeBack([set])}
              >
                Take back
              </button>
            )}
          </li>
        ))}
      </ul>
    </details>
  );
}

/** The button that was pressed has gone with its group, so this takes the keyboard's place. */
function MarkNotice({ message, onUndo }: { message: string; onUndo: () => void }) {
  const notice = useRef<HTMLDivElement>(null);
  useEffect(() => notice.current?.focus({ preventScroll: true }), []);
  return (
    <div ref={notice} class="notice undo-offer" tabIndex={-1}>
      <p>{message}</p>
      <button type="button" onClick={onUndo}>
        <Icon name="undo" /> Undo
      </button>
    </div>
  );
}

export function DuplicatesPage({ address }: { address: URL }) {
  const catalog = useCatalog();
  useTitle('Duplicates', catalog.name);
  const page = pageIn(address);
  const offset = (page - 1) * GROUPS_A_PAGE;
  const url = catalog.api('/duplicates', { limit: GROUPS_A_PAGE, offset });
  const { answer, failure, loading } = useAnswer<Duplicates>(url, address);
  const [keeping, setKeeping] = useState<{ kept: Copy; others: Copy[] }>();
  const [marked, setMarked] = useState<{ sets: Sets; areDifferent: boolean }>();
  const marking = useAction(address);
  const here = catalog.page('/duplicates', { page: page > 1 ? page : undefined });
  const mark = (sets: Sets, areDifferent: boolean) =>
    marking.run(async () => {
      await request('POST', catalog.api(areDifferent ? '/duplicates/different' : '/duplicates/alike'), { sets });
      setMarked({ sets, areDifferent });
      go(here, { replace: true, scroll: false });
    });
  const pages = Math.max(1, Math.ceil((answer?.total ?? 0) / GROUPS_A_PAGE));
  useEffect(() => {
    // The last group of the last page has been dealt with.
    if (answer && !loading && page > pages) go(catalog.page('/duplicates', { page: pages }), { replace: true });
  }, [answer, loading]);

  const hasOthers = answer && (answer.leftOut.total > 0 || answer.different.length > 0);
  return (
    <div class="results" aria-busy={loading || marking.busy}>
      <div role="status" class="mark-notice">
        {marked && (
          <MarkNotice
            key={JSON.stringify(marked)}
            message={marked.areDifferent ? 'Marked as not duplicates.' : 'The mark is taken back.'}
            onUndo={() => mark(marked.sets, !marked.areDifferent)}
          />
        )}
        <FailureNotice failure={marking.failure} />
      </div>
      <h1 class="page-title">Duplicates</h1>
      <p class="muted">
        {answer?.total ? `${counted(answer.total, 'group')} of pictures` : 'Pictures'} that look the same, even if
        resized, recompressed, turned, mirrored or slightly cropped.
      </p>
      {loading && <Waiting />}
      <FailureNotice failure={failure} />
      {answer && answer.leftOut.total > 0 && <LeftOut {...answer.leftOut} />}
      {answer?.total === 0 && (
        <div class="empty">
          <h2>No duplicates</h2>
          <p>
            {hasOthers ? 'None was found among the other pictures.' : 'Every picture in this catalog is different.'}
          </p>
        </div>
      )}
      <div class="duplicates">
        {answer?.groups.map((group) => (
          <Group
            key={group.members.map(({ record, name }) => `${record.id} ${name}`).join()}
            group={group}
            onKeep={(kept, others) => setKeeping({ kept, others })}
            onDifferent={(sets) => mark(sets, true)}
          />
        ))}
      </div>
      {answer && <Pager page={page} pages={pages} addressOf={(page) => catalog.page('/duplicates', { page })} />}
      {answer && answer.different.length > 0 && (
        <Marked sets={answer.different} onTakeBack={(sets) => mark(sets, false)} />
      )}
      {keeping && (
        <KeepOneDialog
          {...keeping}
          onDone={(done) => {
            setMarked(undefined);
            announce(here, done);
          }}
          onClose={() => setKeeping(undefined)}
        />
      )}
    </div>
  );
}
