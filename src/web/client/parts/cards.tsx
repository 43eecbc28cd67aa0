import type { ComponentChildren } from 'preact';
import type { ApiRecord } from '../../api.js';
import { SelectBox } from '../batch/selection.js';
import { type Like, likeText } from '../query/like.js';
import { Marks } from '../record/marks.js';
import { likePlace, type Place, placeLabel, recordPage } from '../record/place.js';
import { useCatalog } from '../shell/catalog.js';
import { Distance } from './distance.js';
import { Icon } from './icon.js';
import { KeptBackMark } from './private-mark.js';
import { Byline, ShownValues, UnseenMatches } from './shown-values.js';
import { Stage } from './stage.js';
import { Thumbnail } from './thumbnail.js';

interface CardProps {
  readonly record: ApiRecord;
  /** What it shows and leads to. By default that is where the record matched, or else its first picture. */
  readonly place?: Place;
  /** Where the search for what is like its picture leads. */
  readonly similarTo?: ((like: Like) => string) | undefined;
  /** Last lines. */
  readonly children?: ComponentChildren;
}

function CardPicture({ record, place }: { record: ApiRecord; place: Place }) {
  const source = useCatalog().pictureOf(record, place.picture, place.page);
  if (!source || (place.region === undefined && !place.box)) {
    return <Thumbnail source={source} size="medium" absence={record.pictures[0] && 'Picture is missing'} />;
  }
  const { regions } = record.pictures[place.picture! - 1]!;
  return (
    <Stage source={source} size="medium" alt="">
      {(size) => <Marks source={source} size={size} regions={regions} match={place} show="small" />}
    </Stage>
  );
}

export function Card({ record, place = record, similarTo, children }: CardProps) {
  const catalog = useCatalog();
  const title = catalog.titleParts(record);
  const source = catalog.pictureOf(record, place.picture);
  const [like, label] = [likePlace(record, place), placeLabel(catalog, record, place)];
  // A subject alone cannot name a later page.
  const similar = similarTo?.(like) ?? catalog.page('', { q: likeText(like) });
  return (
    <li class="card">
      {catalog.hasPictures && (
        <div class="mat">
          <CardPicture record={record} place={place} />
        </div>
      )}
      <a class="title" href={recordPage(catalog, record, place)}>
        {title.map((one, at) => [
          at > 0 && ' ',
          <ShownValues key={one.path} record={record} attribute={one} room={110} plain />,
        ])}
        {title.length === 0 && `Record ${record.id}`}
      </a>
      {label && <p class="place">{label}</p>}
      <Byline record={record} />
      <KeptBackMark record={record} />
      <UnseenMatches record={record} seen={[...title, ...catalog.caption]} />
      {children}
      {source && (
        <div class="over">
          {record.distance !== undefined && <Distance value={record.distance} />}
          <a class="similar" href={similar} aria-label={`Similar to ${catalog.titleOf(record)}`}>
            <Icon name="similar" />
            <span>Similar</span>
          </a>
        </div>
      )}
      <SelectBox record={record} />
    </li>
  );
}

export function Cards({ records, similarTo }: Pick<CardProps, 'similarTo'> & { records: readonly ApiRecord[] }) {
  return (
    <ul class={useCatalog().hasPictures ? 'cards' : 'cards wordy'}>
      {records.map((record) => (
        <Card key={record.id} record={record} similarTo={similarTo} />
      ))}
    </ul>
  );
}
