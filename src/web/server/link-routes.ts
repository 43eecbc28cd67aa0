import type { FastifyInstance } from 'fastify';
import { Parameters } from './parameters.js';
import { MOST_HITS, queryOf, USUAL_HITS } from './search-parameters.js';
import { RELATION, type Site } from './site.js';

export function addLinkRoutes(app: FastifyInstance, site: Site): void {
  const limitOf = (given: Pick<Parameters<'limit'>, 'number'>) => given.number('limit', MOST_HITS) ?? USUAL_HITS;

  app.get(`${RELATION}/records/:id/links`, async (request, reply) => {
    const given = new Parameters<'id' | 'limit'>(request, ['limit']);
    return site.answer(reply, 'search', 'relatives', { id: given.number('id')!, limit: limitOf(given) });
  });

  app.get(`${RELATION}/targets`, async (request, reply) => {
    const given = new Parameters(request, ['attribute', 'q', 'limit']);
    const asked = { attribute: given.required('attribute'), text: given.text('q') ?? '', limit: limitOf(given) };
    return site.answer(reply, 'search', 'targets', asked);
  });

  app.get(`${RELATION}/tree`, async (request, reply) => {
    const given = new Parameters(request, ['q', 'upload', 'attribute', 'under', 'pathTo', 'limit']);
    return site.answer(reply, 'search', 'tree', {
      ...queryOf(site, given),
      attribute: given.required('attribute'),
      under: given.text('under'),
      pathTo: given.all('pathTo'),
      limit: limitOf(given),
    });
  });
}
