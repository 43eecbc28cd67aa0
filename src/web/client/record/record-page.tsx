import { useState } from 'preact/hooks';
import { valuesAt } from '../../../records/values.js';
import type { ApiRecord, Relatives, Results } from '../../api.js';
import { announce } from '../history/undo-offer.js';
import { Ancestors, directLinks, LinkingLists, StillLinked } from '../links/relatives.js';
import { Cards } from '../parts/cards.js';
import { Dialog } from '../parts/dialog.js';
import { Icon } from '../parts/icon.js';
import { FailureNotice, FailurePage, Waiting } from '../parts/notices.js';
import { KeptBackMark } from '../parts/private-mark.js';
import { Byline } from '../parts/shown-values.js';
import { likeText } from '../query/like.js';
import { wholeValueText } from '../query/terms.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { failureOf, RequestFailure, send, useAnswer } from '../shell/requests.js';
import { go, useTitle } from '../shell/router.js';
import { likePlace, type Place, placeIn } from './place.js';
import { Values } from './values.js';
import { Viewer } from './viewer.js';

const MOST_SIMILAR = 12;
const MOST_SHARED_VALUES = 12;
const MOST_LINKING = 10;

/** By its picture; without one, by the values that it shares with others, of which the rarest count most. */
function similarSearch(catalog: Catalog, record: ApiRecord, place: Place) {
  if (catalog.pictureOf(record, place.picture)) return { q: likeText(likePlace(record, place)) };
  const terms = catalog
    .attributes(catalog.description.layout.facets)
    .filter(({ type }) => type === 'string')
    .flatMap((attribute) => valuesAt(record.values, attribute).map((value) => wholeValueText(attribute, value)))
    .map((term) => term.replace('=', ':'));
  const q = [...new Set(terms)].slice(0, MOST_SHARED_VALUES).join(' or ');
  return q ? { q, sort: 'relevance' } : undefined;
}

function Similar({ record, place }: { record: ApiRecord; place: Place }) {
  const catalog = useCatalog();
  const search = similarSearch(catalog, record, place);
  // On a large published site, it would fetch the vectors of all pictures for whoever opens a record.
  const isOnRequest = catalog.description.published?.facetsOnRequest;
  const { answer, loading } = useAnswer<Results>(
    isOnRequest ? undefined : search && catalog.api('/search', { ...search, limit: MOST_SIMILAR + 1 }),
  );
  const others = (answer?.hits ?? []).filter(({ id }) => id !== record.id).slice(0, MOST_SIMILAR);
  if (others.length === 0 && !(isOnRequest && search)) return loading && <Waiting />;
  return (
    <section class="similar-records" aria-labelledby="similar">
      <div class="toolbar">
        <h2 id="similar">Similar records</h2>
        <a class="button quiet" href={catalog.page('', search)}>
          {isOnRequest ? 'Find them' : 'See more'} <Icon name="right" />
        </a>
      </div>
      <Cards records={others.map((hit) => ({ ...hit, highlights: [] }))} />
    </section>
  );
}

interface EditingProps {
  readonly record: ApiRecord;
  readonly relatives: Relatives | undefined;
  readonly onStale: () => void;
}

function Editing({ record, relatives, onStale }: EditingProps) {
  const catalog = useCatalog();
  const linking = directLinks(relatives, catalog.name, record.id);
  const [deleting, setDeleting] = useState(false);
  const remove = async () => {
    try {
      const { operation } = await send('DELETE', catalog.api(`/records/${record.id}`, { version: record.version }));
      announce(catalog.page(), { message: `Record ${record.id} is deleted.`, operation });
    } catch (error) {
      const { code } = failureOf(error);
      if (code === 'data' && linking.length > 0) {
        onStale();
        throw new RequestFailure({ code, message: 'It was not deleted, because it is still linked to.' });
      }
      if (code !== 'conflict') throw error;
      onStale();
      const message =
        'Someone has changed this record meanwhile, so it was not deleted. The page now shows it as it is.';
      throw new RequestFailure({ code: 'conflict', message });
    }
  };
  return (
    <>
      <a class="button" href={catalog.page(`/${record.id}/edit`)}>
        <Icon name="pen" /> Edit
      </a>
      <a class="button quiet" href={catalog.page('/new', { copy: record.id })}>
        <Icon name="copies" /> Copy this record
      </a>
      <button type="button" class="quiet" onClick={() => setDeleting(true)}>
        <Icon name="trash" /> Delete
      </button>
      {deleting && (
        <Dialog title="Delete this record?" action="Delete" onSubmit={remove} onClose={() => setDeleting(false)}>
          {linking.length > 0 ? (
            <StillLinked lists={linking} />
          ) : (
            <p>
              “{catalog.titleOf(record)}” will be removed from {catalog.name}.
              {record.pictures.length > 0 && ' Its picture files stay where they are.'}
              {catalog.history === 'allowed' && ' It can be restored from the deleted records.'}
            </p>
          )}
        </Dialog>
      )}
    </>
  );
}

export function RecordPage({ id, address }: { id: number; address: URL }) {
  const catalog = useCatalog();
  const { answer: record, failure } = useAnswer<ApiRecord>(catalog.api(`/records/${id}`), address);
  const relatives = useAnswer<Relatives>(
    record && catalog.api(`/records/${id}/links`, { limit: MOST_LINKING }),
    address,
  );
  useTitle(record && catalog.titleOf(record), catalog.name);
  const history = catalog.history === 'allowed' && (
    <a class="button quiet" href={catalog.page(`/${id}/history`)}>
      <Icon name="clock" /> History
    </a>
  );
  if (!record) return failure && <FailurePage failure={failure}>{history && <p>{history}</p>}</FailurePage>;
  const readAgain = () => go(address.pathname + address.search, { scroll: false });

  const [place, hasPictures] = [placeIn(address, record), record.pictures.length > 0];
  const recordPages = catalog.description.published?.recordPages;
  // The pictures stand beside them, so the names of their files come last.
  const attributes = catalog.schema.attributes.toSorted(
    (a, b) => Number(a.type === 'image') - Number(b.type === 'image'),
  );
  return (
    <>
      <article class={hasPictures ? 'record' : 'record bare'}>
        <div class="label">
          <p class="eyebrow">Record {id}</p>
          {relatives.answer && <Ancestors relatives={relatives.answer} />}
          <h1 dir="auto">{catalog.titleOf(record)}</h1>
          <Byline record={record} />
          <KeptBackMark record={record} />
          {recordPages && (
            <div class="actions">
              <a class="button quiet" href={`../${recordPages}${id}.html`}>
                Page to link to and cite
              </a>
            </div>
          )}
          {(catalog.canWrite || history) && (
            <div class="actions">
              {catalog.canWrite && <Editing record={record} relatives={relatives.answer} onStale={readAgain} />}
              {history}
            </div>
          )}
        </div>
        {hasPictures && <Viewer record={record} place={place} />}
        <div class="facts">
          <Values attributes={attributes} values={record.values} record={record} />
          {record.unread && (
            <div class="notice unread">
              <p>The Schema has no place for this part of the record. It is kept as it was typed.</p>
              <pre>{record.unread.join('\n')}</pre>
            </div>
          )}
          {relatives.answer && <LinkingLists relatives={relatives.answer} />}
          <FailureNotice failure={relatives.failure} />
          <details class="stored">
            <summary class="eyebrow">As it is stored</summary>
            <pre>{record.text}</pre>
          </details>
        </div>
      </article>
      <Similar record={record} place={place} />
    </>
  );
}
