import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Parameters } from './parameters.js';
import { RELATION, type Site, sendJson } from './site.js';

const bodyOf = (request: FastifyRequest) => (request.body as Uint8Array | undefined) ?? new Uint8Array(0);

/** A change must say which version it is a change of, so that none can overwrite another unseen. */
function versionedRecord(request: FastifyRequest) {
  const given = new Parameters<'id' | 'version'>(request, ['version']);
  return { id: given.number('id')!, version: given.required('version') };
}

/** Every route that changes a relation. They share a scope, whose guard runs before any body is read. */
export function addWritingRoutes(app: FastifyInstance, site: Site): void {
  app.register(async (scope) => {
    scope.addHook('onRequest', async (request) => site.access.requireWriting(request));

    scope.post(`${RELATION}/records`, async (request, reply) => {
      const added = await site.run(request, 'write', 'add', bodyOf(request));
      return sendJson(reply.code(201), added);
    });

    scope.patch(`${RELATION}/records/:id`, async (request, reply) => {
      const change = { ...versionedRecord(request), body: bodyOf(request) };
      return sendJson(reply, await site.run(request, 'write', 'change', change));
    });

    scope.delete(`${RELATION}/records/:id`, async (request, reply) => {
      await site.run(request, 'write', 'remove', versionedRecord(request));
      return reply.code(204).send();
    });

    scope.post(`${RELATION}/pictures`, async (request, reply) => {
      const given = new Parameters(request, ['upload', 'name']);
      const upload = { file: site.scratch.find(given.required('upload')), name: given.required('name') };
      const stored = await site.run(request, 'write', 'storePicture', upload);
      return sendJson(reply.code(201), stored);
    });

    scope.post(`${RELATION}/searches`, async (request, reply) => {
      await site.run(request, 'write', 'saveSearch', bodyOf(request));
      return reply.code(204).send();
    });

    scope.delete(`${RELATION}/searches`, async (request, reply) => {
      await site.run(request, 'write', 'deleteSearch', new Parameters(request, ['name']).required('name'));
      return reply.code(204).send();
    });
  });
}
