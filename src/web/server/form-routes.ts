import type { FastifyInstance } from 'fastify';
import { LIMITS } from '../../base/limits.js';
import { Parameters } from '../routes/parameters.js';
import { tooLargeUpload } from './scratch.js';
import { RELATION, type Site } from './site.js';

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
      scope.post<{ Body?: Uint8Array }>(`${RELATION}/${path}`, ({ body = new Uint8Array(0) }, reply) =>
        site.answer(reply, 'write', job, { body, uploads: site.scratch.folder }),
      );
    }

    // In a scope of its own, where a body of any type is left as a stream.
    scope.register(async (streaming) => {
      streaming.removeAllContentTypeParsers();
      streaming.addContentTypeParser('*', (_request, _body, done) => done(null));
      streaming.post(`${RELATION}/documents`, async (request, reply) => {
        reply.header('connection', 'close');
        site.relationOf(request);
        if (Number(request.headers['content-length']) > LIMITS.uploadBytes) throw tooLargeUpload('The file');
        return reply.code(201).send(await site.scratch.receive(request.raw, async () => ({})));
      });
    });
  });
}
