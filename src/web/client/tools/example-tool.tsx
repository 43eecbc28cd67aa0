import { nameKey } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import type { Search } from '../browse/search.js';
import { BoxDragger } from '../parts/box-dragger.js';
import { FileButton } from '../parts/file-button.js';
import { Icon } from '../parts/icon.js';
import { Stage } from '../parts/stage.js';
import { type ExampleVerb, type Like, readLike, readRecordSubject, recordSubject, withExample } from '../query/like.js';
import { recordPage } from '../record/place.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { hasColonTerm } from './models.js';
import type { ToolProps } from './tool-props.js';
import { Weights } from './weights.js';

/** The picture that a term names, and the subject that means all of it. */
function useExample(search: Search, like: Like) {
  const catalog = useCatalog();
  const named = readRecordSubject(like);
  // A number that is still being typed may be that of no record.
  const isAsked = search.asked.pictureTerms.some(({ node }) => node.arguments[0]?.value === like.subject);
  const { answer } = useAnswer<ApiRecord>(named && isAsked ? catalog.api(`/records/${named.id}`) : undefined);
  if (!named || answer?.id !== named.id) {
    const upload = search.uploads.find(({ name }) => name === like.subject);
    return { source: upload && catalog.uploaded(upload.key), title: like.subject, whole: like.subject };
  }
  const isNamed = ({ name }: { name: string }) => nameKey(name) === nameKey(named.region ?? '');
  const number = named.picture ?? Math.max(1, answer.pictures.findIndex(({ regions }) => regions.some(isNamed)) + 1);
  const region = answer.pictures[number - 1]?.regions.find(isNamed);
  return {
    source: catalog.pictureOf(answer, number, like.page),
    title: catalog.titleOf(answer),
    whole: recordSubject(named.id, number),
    page: recordPage(catalog, answer, { picture: number, page: like.page }),
    regionBox: region && 'box' in region ? region.box : undefined,
  };
}

/** The same example, for the other question: where it is from, in place of what is like it. */
function asDetail({ query }: Search, { subject, isFile, page, box }: Like) {
  return withExample(query.withPictureTerm('like', ''), 'contains', { subject, isFile, page, box });
}

function Example({ search, verb, like }: { search: Search; verb: ExampleVerb; like: Like }) {
  const catalog = useCatalog();
  const { schema, isPublished } = catalog;
  const { source, title, whole, page, regionBox } = useExample(search, like);
  const change = (patch: Partial<Like>, replace = false) =>
    search.go({ ...search.asking(withExample(search.query, verb, patch)), tool: verb }, replace);
  const searchable = schema.all.filter(({ type }) => type === 'image' || (type === 'region' && verb === 'like'));
  return (
    <>
      <div class="example">
        {source && (
          <Stage key={source.url} source={source} size="medium" alt={`The example, ${title}`}>
            {(size) =>
              !isPublished && (
                <BoxDragger
                  size={size}
                  label="Part of the example to search by"
                  box={like.box ?? regionBox}
                  onBox={(box) => change({ subject: whole, page: like.page, box })}
                />
              )
            }
          </Stage>
        )}
        <div class="about">
          <p class="example-title">{page ? <a href={page}>{title}</a> : title}</p>
          {like.box || like.subject !== whole ? (
            <button type="button" class="link" onClick={() => change({ subject: whole, page: like.page })}>
              Use the whole picture
            </button>
          ) : (
            source && !isPublished && <p class="hint">Drag a box on it to search by a part.</p>
          )}
          {verb === 'like' && hasColonTerm(catalog, 'contains') && (
            <button
              type="button"
              class="link"
              onClick={() => search.go({ ...search.asking(asDetail(search, like)), tool: 'contains' })}
            >
              Find where this detail is from
            </button>
          )}
          <button
            type="button"
            class="link"
            onClick={() => search.go({ ...search.asking(search.query.withPictureTerm(verb, '')), tool: verb })}
          >
            Search without it
          </button>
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
      {verb === 'contains' && (
        <label class="inline hint">
          <input type="checkbox" checked={like.isLoose} onChange={() => change({ isLoose: !like.isLoose })} />
          Also other photographs of the same thing, and partly covered copies
        </label>
      )}
      {verb === 'like' && <Weights weights={like.weights!} onChange={(weights) => change({ weights }, true)} />}
    </>
  );
}

function ExampleTool({ search, onFile, verb, hint }: ToolProps & { verb: ExampleVerb; hint: string }) {
  const like = readLike(search.query.pictureTerm(verb));
  const takesFiles = !useCatalog().isPublished;
  if (like) {
    return (
      <>
        <Example search={search} verb={verb} like={like} />
        {takesFiles && <FileButton label="Use a file of your own" onFile={onFile} />}
      </>
    );
  }
  return (
    <>
      {takesFiles && (
        <div class="drop-zone">
          <Icon name="picture" />
          <p>Drop or paste a picture anywhere on the page</p>
          <FileButton label="Choose a file" onFile={onFile} />
        </div>
      )}
      <p class="hint">{hint}</p>
    </>
  );
}

export function LikeTool(props: ToolProps) {
  return <ExampleTool {...props} verb="like" hint="“Similar” on any picture in the catalog finds those like it." />;
}

export function DetailTool(props: ToolProps) {
  const hint = 'It finds the pictures that hold this very detail, be it cut out, turned or photographed from a book.';
  return <ExampleTool {...props} verb="contains" hint={hint} />;
}
