import type { FastifyInstance } from 'fastify';
import { Parameters } from '../routes/parameters.js';
import { windowOf } from '../routes/search-parameters.js';
import { RELATION, type Site } from './site.js';

/** Every route that reads the history. Those who may write may always read it, so an undo needs no second guard. */
export function addHistoryRoutes(app: FastifyInstance, site: Site): void {
  app.register(async (scope) => {
    scope.addHook('onRequest', async (request) => site.access.requireHistory(request));

    scope.get(`${RELATION}/history`, async (request, reply) => {
      const given = new Parameters(request, ['limit', 'offset']);
      return site.answer(reply, 'search', 'recentOperations', windowOf(given));
    });

    scope.get(`${RELATION}/history/:operation`, async (request, reply) => {
      const given = new Parameters<'operation' | 'limit' | 'offset'>(request, ['limit', 'offset']);
      return site.answer(reply, 'search', 'operation', { ...windowOf(given), number: given.number('operation')! });
    });

    scope.get(`${RELATION}/records/:id/history`, async (request, reply) => {
      const given = new Parameters<'id' | 'limit' | 'offset'>(request, ['limit', 'offset']);
      return site.answer(reply, 'search', 'recordHistory', { ...windowOf(given), id: given.number('id')! });
    });

    scope.get(`${RELATION}/deleted`, async (request, reply) => {
      const given = new Parameters(request, ['limit', 'offset']);
      return site.answer(reply, 'search', 'deletedRecords', windowOf(given));
    });
  });
}
