import type { FastifyInstance } from 'fastify';
import type { Overview } from '../api.js';
import { Parameters } from './parameters.js';
import { MOST_HITS, SEARCH, searchOf, USUAL_HITS, windowOf } from './search-parameters.js';
import { RELATION, type Site } from './site.js';

export function addReadingRoutes(app: FastifyInstance, site: Site): void {
  app.get('/api/relations', (request, reply): Overview => {
    const { relations, access } = site;
    access.givePass(request, reply);
    return {
      relations: [...relations.keys()],
      writing: access.writingFor(request),
      history: access.historyFor(request),
    };
  });

  app.get(RELATION, (_, reply) => site.answer(reply, 'search', 'describe', undefined));

  app.get(`${RELATION}/search`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'facet', 'facetLimit', 'linked']);
    return site.answer(reply, 'search', 'search', {
      ...searchOf(site, given),
      limit: given.number('limit', MOST_HITS) ?? USUAL_HITS,
      facets: given.list('facet'),
      linked: given.list('linked'),
      facetLimit: given.number('facetLimit', MOST_HITS) ?? USUAL_HITS,
    });
  });

  app.get(`${RELATION}/sample`, async (request, reply) => {
    const given = new Parameters(request, ['limit', 'seed']);
    const options = { limit: given.number('limit', MOST_HITS) ?? USUAL_HITS, seed: given.number('seed') ?? 0 };
    return site.answer(reply, 'search', 'sample', options);
  });

  app.get(`${RELATION}/duplicates`, async (request, reply) => {
    const given = new Parameters(request, ['limit', 'offset']);
    return site.answer(reply, 'search', 'duplicates', windowOf(given));
  });

  app.get(`${RELATION}/records/:id`, async (request, reply) => {
    const id = new Parameters<'id'>(request, []).number('id')!;
    return site.answer(reply, 'search', 'record', id);
  });

  app.get(`${RELATION}/searches`, (_, reply) => site.answer(reply, 'search', 'savedSearches', undefined));

  app.get(`${RELATION}/progress`, (request) => ({
    progress: site.pool.progress(site.relationOf(request), site.access.audienceOf(request)) ?? null,
  }));
}
