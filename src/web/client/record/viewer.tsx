import { useState } from 'preact/hooks';
import type { PictureMatch } from '../../../index.js';
import type { ApiRecord } from '../../api.js';
import { BoxDragger } from '../parts/box-dragger.js';
import { Icon } from '../parts/icon.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { ZoomStage } from '../parts/zoom-stage.js';
import { type Like, likeText } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { go } from '../shell/router.js';
import { Marks, type Region, regionName } from './marks.js';
import { likePlace, type Place, placeLabel, recordPage } from './place.js';

function likeRegion({ id, pictures }: ApiRecord, picture: number, region: Region): Like {
  // Without its picture's number, the name could be that of a region on another.
  const whole = pictures.length > 1 ? `#${id}.${picture}` : `#${id}`;
  return { subject: `${whole}/${regionName(pictures[picture - 1]!.regions, region)}`, scope: region.attribute };
}

interface StripProps {
  readonly record: ApiRecord;
  readonly name: 'Picture' | 'Page';
  readonly places: readonly PictureMatch[];
  /** From 1. */
  readonly chosen: number;
  readonly onChoose: (place: Place) => void;
}

function Strip({ record, name, places, chosen, onChoose }: StripProps) {
  const catalog = useCatalog();
  return (
    <div class="strip">
      {places.map((place, at) => (
        <button
          key={at}
          type="button"
          aria-label={`${name} ${at + 1}`}
          aria-pressed={at + 1 === chosen}
          onClick={() => onChoose(place)}
        >
          <Thumbnail source={catalog.pictureOf(record, place.picture, place.page)} size="small" />
          {name === 'Page' && <span>{at + 1}</span>}
        </button>
      ))}
    </div>
  );
}

/** A record's pictures with their regions, and the searches that start from them. */
export function Viewer({ record, place }: { record: ApiRecord; place: PictureMatch }) {
  const catalog = useCatalog();
  const [boxing, setBoxing] = useState(false);
  const [showsRegions, setShowsRegions] = useState(true);
  const { picture, page = 1 } = place;
  const { path, pages, ...shown } = record.pictures[picture - 1]!;
  const regions = page === 1 ? shown.regions : [];
  const source = catalog.pictureOf(record, picture, page);
  const like = likePlace(record, place);
  const searchFor = (like: Like) => catalog.page('', { q: likeText(like) });
  const choose = (other: Place) => go(recordPage(catalog, record, other), { replace: true, scroll: false });
  const label = placeLabel(catalog, record, place);
  return (
    <section class="viewer" aria-label="Pictures">
      {source ? (
        <ZoomStage source={source} alt={catalog.titleOf(record)} at={place.box}>
          {(size) =>
            boxing ? (
              <BoxDragger size={size} label="Part to search by" onBox={(box) => go(searchFor({ ...like, box }))} />
            ) : (
              <Marks
                source={source}
                size={size}
                regions={regions}
                match={place}
                show={showsRegions ? 'all' : 'match'}
              />
            )
          }
        </ZoomStage>
      ) : (
        <div class="wall">
          <Thumbnail source={undefined} size="large" absence={`${path} is missing`} />
        </div>
      )}
      {label && <p class="hint place">{label}</p>}
      {record.pictures.length > 1 && (
        <Strip
          record={record}
          name="Picture"
          places={record.pictures.map((_, at) => ({ picture: at + 1 }))}
          chosen={picture}
          onChoose={choose}
        />
      )}
      {pages !== undefined && (
        <Strip
          record={record}
          name="Page"
          places={Array.from({ length: pages }, (_, at) => ({ picture, page: at + 1 }))}
          chosen={page}
          onChoose={choose}
        />
      )}
      {source && (
        <div class="actions">
          <a class="button" href={searchFor(like)}>
            <Icon name="similar" /> Find similar
          </a>
          {!catalog.isPublished && (
            <button type="button" aria-pressed={boxing} onClick={() => setBoxing(!boxing)}>
              <Icon name="crop" /> Search by a part
            </button>
          )}
          {boxing && <span class="hint">Drag a box on the picture.</span>}
          {source.tiles && !record.keptBack && (
            <a class="button quiet" href={catalog.manifestOf(record)} target="_blank" rel="noreferrer">
              IIIF manifest
            </a>
          )}
        </div>
      )}
      {source && regions.length > 0 && (
        <div class="actions">
          <label class="inline">
            <input type="checkbox" checked={showsRegions} onChange={() => setShowsRegions(!showsRegions)} />
            Show regions
          </label>
          {regions.map((region, at) => (
            <a key={at} class="button pill" href={searchFor(likeRegion(record, picture, region))}>
              <Icon name="similar" /> Like “{regionName(regions, region)}”
            </a>
          ))}
        </div>
      )}
    </section>
  );
}
