import { useEffect } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { Description, Results } from '../../api.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { apiOf, Catalog, pageOf } from './catalog.js';
import { useAnswer } from './requests.js';
import { go, useTitle } from './router.js';

function RelationCard({ name }: { name: string }) {
  const { answer, failure } = useAnswer<Description>(apiOf(name));
  const catalog = answer && new Catalog(answer, false, 'forbidden');
  const hits = useAnswer<Results>(catalog?.api('/search', { limit: 3 })).answer?.hits ?? [];
  return (
    <li>
      <a href={pageOf(name)}>
        <div class="glimpse" aria-hidden="true">
          {catalog &&
            hits.map((hit) =>
              catalog.hasPictures ? (
                <Thumbnail key={hit.id} source={catalog.pictureOf(hit)} size="medium" />
              ) : (
                <p key={hit.id}>{catalog.titleOf(hit)}</p>
              ),
            )}
        </div>
        <h2>{name}</h2>
        <p class="muted">{answer ? counted(answer.records, 'record') : failure?.message}</p>
      </a>
    </li>
  );
}

export function HomePage({ names }: { names: readonly string[] }) {
  useTitle('Catalogs');
  useEffect(() => {
    if (names.length === 1) go(pageOf(names[0]!), { replace: true });
  }, [names]);
  return (
    names.length > 1 && (
      <>
        <h1 class="page-title">Choose a catalog</h1>
        <ul class="catalogs">
          {names.map((name) => (
            <RelationCard key={name} name={name} />
          ))}
        </ul>
      </>
    )
  );
}
