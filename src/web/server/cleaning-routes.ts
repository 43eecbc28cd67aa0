import type { FastifyInstance } from 'fastify';
import { Parameters } from '../routes/parameters.js';
import { queryOf, windowOf } from '../routes/search-parameters.js';
import { RELATION, type Site } from './site.js';
import { bodyOf } from './writing-routes.js';

const QUERY = ['q', 'upload'] as const;

/** Changing many records at once, and finding what to change. Even the looking is only for those who may write. */
export function addCleaningRoutes(app: FastifyInstance, site: Site): void {
  app.register(async (scope) => {
    scope.addHook('onRequest', async (request) => site.access.requireWriting(request));

    scope.post(`${RELATION}/batch/preview`, async (request, reply) => {
      const given = new Parameters(request, QUERY);
      return site.answer(reply, 'search', 'previewBatch', { ...queryOf(site, given), body: bodyOf(request) });
    });

    scope.post(`${RELATION}/batch`, async (request, reply) => {
      const given = new Parameters(request, [...QUERY, 'mark']);
      const batch = { ...queryOf(site, given), body: bodyOf(request), mark: given.required('mark') };
      return site.answer(reply, 'write', 'applyBatch', batch);
    });

    scope.get(`${RELATION}/spellings`, async (request, reply) => {
      const given = new Parameters(request, [...QUERY, 'attribute', 'limit', 'offset']);
      const asked = { ...queryOf(site, given), ...windowOf(given), attribute: given.required('attribute') };
      return site.answer(reply, 'search', 'spellings', asked);
    });

    scope.get(`${RELATION}/entered-twice`, async (request, reply) => {
      const given = new Parameters(request, [...QUERY, 'by', 'limit', 'offset']);
      const asked = { ...queryOf(site, given), ...windowOf(given), by: given.list('by') };
      return site.answer(reply, 'search', 'enteredTwice', asked);
    });
  });
}
