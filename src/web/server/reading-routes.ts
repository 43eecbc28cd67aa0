import type { FastifyInstance } from 'fastify';
import type { Overview } from '../api.js';
import type { InputOf } from '../jobs/jobs.js';
import { Parameters } from '../routes/parameters.js';
import { limitOf, windowOf } from '../routes/search-parameters.js';
import { SHARED_ROUTES } from '../routes/shared-routes.js';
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

  for (const { path, job, inputOf } of SHARED_ROUTES) {
    app.get(RELATION + path, async (request, reply) =>
      site.answer(reply, 'search', job, inputOf(request, site) as InputOf<typeof job>),
    );
  }

  app.get(`${RELATION}/targets`, async (request, reply) => {
    const given = new Parameters(request, ['attribute', 'q', 'limit']);
    const asked = { attribute: given.required('attribute'), text: given.text('q') ?? '', limit: limitOf(given) };
    return site.answer(reply, 'search', 'targets', asked);
  });

  app.get(`${RELATION}/duplicates`, async (request, reply) => {
    const given = new Parameters(request, ['limit', 'offset']);
    return site.answer(reply, 'search', 'duplicates', windowOf(given));
  });

  app.get(`${RELATION}/searches`, (_, reply) => site.answer(reply, 'search', 'savedSearches', undefined));

  app.get(`${RELATION}/progress`, (request) => ({
    progress: site.pool.progress(site.relationOf(request), site.access.audienceOf(request)) ?? null,
  }));
}
