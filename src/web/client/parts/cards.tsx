import type { ApiRecord } from '../../api.js';
import { likeText, recordSubject } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { Icon } from './icon.js';
import { KeptBackMark } from './private-mark.js';
import { Byline, ShownValues, UnseenMatches } from './shown-values.js';
import { Thumbnail } from './thumbnail.js';

interface CardProps {
  readonly record: ApiRecord;
  /** Counted from 1. */
  readonly picture?: number;
  /** Where the search for what is like a subject, such as `#17`, leads. */
  readonly similarTo?: ((subject: string) => string) | undefined;
  /** A last line. */
  readonly note?: string | undefined;
}

export function Card({ record, picture = 1, similarTo, note }: CardProps) {
  const catalog = useCatalog();
  const title = catalog.titleParts(record);
  const source = catalog.pictureOf(record, picture);
  const subject = recordSubject(record.id, picture);
  return (
    <li class="card">
      {catalog.hasPictures && (
        <div class="mat">
          <Thumbnail source={source} size="medium" absence={record.pictures[0] && 'Picture is missing'} />
        </div>
      )}
      <a class="title" href={catalog.page(`/${record.id}`)}>
        {title.map((one, at) => [
          at > 0 && ' ',
          <ShownValues key={one.path} record={record} attribute={one} room={110} plain />,
        ])}
        {title.length === 0 && `Record ${record.id}`}
      </a>
      <Byline record={record} />
      <KeptBackMark record={record} />
      <UnseenMatches record={record} seen={[...title, ...catalog.caption]} />
      {note && <p class="byline">{note}</p>}
      {source && (
        <div class="over">
          {record.distance !== undefined && (
            <span class="distance" title="Distance: 0 for the same picture, about 1 for an unrelated one">
              {record.distance.toFixed(2)}
            </span>
          )}
          <a
            class="similar"
            href={similarTo?.(subject) ?? catalog.page('', { q: likeText({ subject }) })}
            aria-label={`Similar to ${catalog.titleOf(record)}`}
          >
            <Icon name="similar" />
            <span>Similar</span>
          </a>
        </div>
      )}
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
