import { nameKey } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import type { Search } from '../browse/search.js';
import { BoxDragger } from '../parts/box-dragger.js';
import { FileButton } from '../parts/file-button.js';
import { Icon } from '../parts/icon.js';
import { Stage } from '../parts/stage.js';
import { type Like, likeText, readLike, readRecordSubject, recordSubject } from '../query/like.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { Weights } from './weights.js';

/** The picture that a `like` names, and the subject that means all of it. */
function useExample(search: Search, like: Like) {
  const catalog = useCatalog();
  const named = readRecordSubject(like);
  const { answer } = useAnswer<ApiRecord>(named && catalog.api(`/records/${named.id}`));
  if (!named || answer?.id !== named.id) {
    const source = search.upload?.name === like.subject ? catalog.uploaded(search.upload.key) : undefined;
    return { source, title: like.subject, whole: like.subject };
  }
  const isNamed = ({ name }: { name: string }) => nameKey(name) === nameKey(named.region ?? '');
  const number = named.picture ?? Math.max(1, answer.pictures.findIndex(({ regions }) => regions.some(isNamed)) + 1);
  const region = answer.pictures[number - 1]?.regions.find(isNamed);
  return {
    source: catalog.pictureOf(answer, number),
    title: catalog.titleOf(answer),
    whole: recordSubject(named.id, number),
    page: catalog.page(`/${named.id}`),
    regionBox: region && 'box' in region ? region.box : undefined,
  };
}

function Example({ search, like }: { search: Search; like: Like }) {
  const { schema } = useCatalog();
  const { source, title, whole, page, regionBox } = useExample(search, like);
  const change = (patch: Partial<Like>, replace = false) =>
    search.go(search.withPictureTerm(likeText({ ...like, ...patch })), replace);
  const searchable = schema.all.filter(({ type }) => type === 'image' || type === 'region');
  return (
    <>
      <div class="example">
        {source && (
          <Stage key={source.url} source={source} size="medium" alt={`The example, ${title}`}>
            {(size) => (
              <BoxDragger
                size={size}
                label="Part of the example to search by"
                box={like.box ?? regionBox}
                onBox={(box) => change({ subject: whole, box })}
              />
            )}
          </Stage>
        )}
        <div>
          <p class="example-title">{page ? <a href={page}>{title}</a> : title}</p>
          {like.box || like.subject !== whole ? (
            <button type="button" class="link" onClick={() => change({ subject: whole, box: undefined })}>
              Use the whole picture
            </button>
          ) : (
            source && <p class="hint">Drag a box on it to search by a part.</p>
          )}
        </div>
      </div>
      {searchable.length > 1 && (
        <label class="stacked">
          Look among
          <select
            value={(like.scope && schema.find(like.scope)[0]?.path) ?? ''}
            onChange={(event) => change({ scope: event.currentTarget.value })}
          >
            <option value="">All pictures</option>
            {searchable.map((attribute) => (
              <option key={attribute.path} value={attribute.path}>
                {fullLabelOf(attribute)}
              </option>
            ))}
          </select>
        </label>
      )}
      <Weights weights={like.weights!} onChange={(weights) => change({ weights }, true)} />
    </>
  );
}

export function ExampleTool({ search, onFile }: { search: Search; onFile: (file: File) => void }) {
  const like = readLike(search.pictureTerm);
  if (like) {
    return (
      <>
        <Example search={search} like={like} />
        <FileButton label="Use a file of your own" onFile={onFile} />
      </>
    );
  }
  return (
    <>
      <div class="drop-zone">
        <Icon name="picture" />
        <p>Drop or paste a picture anywhere on the page</p>
        <FileButton label="Choose a file" onFile={onFile} />
      </div>
      <p class="hint">Or choose “Similar” on any picture in the catalog.</p>
    </>
  );
}
