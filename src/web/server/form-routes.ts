import type { FastifyInstance } from 'fastify';
import { Parameters } from '../routes/parameters.js';
import { addUploadRoute } from './picture-routes.js';
import { RELATION, type Site } from './site.js';
import { bodyOf } from './writing-routes.js';

/** The routes behind the app's forms, which only those may use who may write; and the one that ends that. */
export function addFormRoutes(app: FastifyInstance, site: Site): void {
  app.post('/api/lock', (request, reply) => site.access.takePass(request, reply).code(204).send());

  app.register(async (scope) => {
    scope.addHook('onRequest', async (request) => site.access.requireWriting(request));

    scope.get(`${RELATION}/forms/:id`, async (request, reply) =>
      site.answer(reply, 'search', 'openForm', new Parameters<'id'>(request, []).number('id')!),
    );

    for (const [path, job] of [
      ['forms', 'saveForm'],
      ['photographs', 'addPhotographs'],
    ] as const) {
      scope.post(`${RELATION}/${path}`, (request, reply) =>
        site.answer(reply, 'write', job, { body: bodyOf(request), uploads: site.scratch.folder }),
      );
    }

    addUploadRoute(scope, site, 'documents', 'The file', () => async () => ({}));
  });
}
