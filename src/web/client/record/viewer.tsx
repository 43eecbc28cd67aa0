import { useState } from 'preact/hooks';
import type { ApiRecord } from '../../api.js';
import { BoxDragger, placed } from '../parts/box-dragger.js';
import { Icon } from '../parts/icon.js';
import { Stage } from '../parts/stage.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { type Like, likeText, recordSubject } from '../query/like.js';
import { useCatalog } from '../shell/catalog.js';
import { withParameters } from '../shell/requests.js';
import { go } from '../shell/router.js';

interface Props {
  readonly record: ApiRecord;
  /** The picture that is shown, from 1. */
  readonly number: number;
  readonly onChoose: (number: number) => void;
}

/** A record's pictures with their regions, and the searches that start from them. */
export function Viewer({ record, number, onChoose }: Props) {
  const catalog = useCatalog();
  const [boxing, setBoxing] = useState(false);
  const [showsRegions, setShowsRegions] = useState(true);
  const { regions, path } = record.pictures[number - 1]!;
  const source = catalog.pictureOf(record, number);
  const subject = recordSubject(record.id, number);
  const searchFor = (like: Like) => catalog.page('', { q: likeText(like) });
  return (
    <section class="viewer" aria-label="Pictures">
      <div class="wall">
        {source ? (
          <Stage key={source.url} source={source} size="large" alt={catalog.titleOf(record)}>
            {(size) =>
              boxing ? (
                <BoxDragger size={size} label="Part to search by" onBox={(box) => go(searchFor({ subject, box }))} />
              ) : (
                showsRegions &&
                regions.map((region, at) => {
                  const mask = `url("${withParameters(source.url, { size: 'large', mask: at + 1 })}")`;
                  return 'box' in region ? (
                    <div key={at} class="box" style={placed(region.box, size)}>
                      <span>{region.name}</span>
                    </div>
                  ) : (
                    <div key={at} class="masked" style={{ maskImage: mask }} />
                  );
                })
              )
            }
          </Stage>
        ) : (
          <Thumbnail source={undefined} size="large" absence={`${path} is missing`} />
        )}
      </div>
      {source && (
        <div class="actions">
          <a class="button" href={searchFor({ subject })}>
            <Icon name="similar" /> Find similar
          </a>
          <button type="button" aria-pressed={boxing} onClick={() => setBoxing(!boxing)}>
            <Icon name="crop" /> Search by a part
          </button>
          {boxing && <span class="hint">Drag a box on the picture.</span>}
        </div>
      )}
      {source && regions.length > 0 && (
        <div class="actions">
          <label class="inline">
            <input type="checkbox" checked={showsRegions} onChange={() => setShowsRegions(!showsRegions)} />
            Show regions
          </label>
          {regions.map(({ name, attribute }, at) => (
            <a
              key={at}
              class="button pill"
              href={searchFor({ subject: recordSubject(record.id, number, name), scope: attribute })}
            >
              <Icon name="similar" /> Like “{name}”
            </a>
          ))}
        </div>
      )}
      {record.pictures.length > 1 && (
        <div class="strip">
          {record.pictures.map((_, at) => (
            <button
              key={at}
              type="button"
              aria-label={`Picture ${at + 1}`}
              aria-pressed={at + 1 === number}
              onClick={() => onChoose(at + 1)}
            >
              <Thumbnail source={catalog.pictureOf(record, at + 1)} size="small" />
            </button>
          ))}
        </div>
      )}
    </section>
  );
}
