import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Parameters } from '../routes/parameters.js';
import { RELATION, type Site } from './site.js';

export const bodyOf = (request: FastifyRequest) => (request.body as Uint8Array | undefined) ?? new Uint8Array(0);

/** A change must say which version it is a change of, so that none can overwrite another unseen. */
function versionedRecord(request: FastifyRequest) {
  const given = new Parameters<'id' | 'version'>(request, ['version']);
  return { id: given.number('id')!, version: given.required('version') };
}

/** Every route that changes a relation. They share a scope, whose guard runs before any body is read. */
export function addWritingRoutes(app: FastifyInstance, site: Site): void {
  app.register(async (scope) => {
    scope.addHook('onRequest', async (request) => site.access.requireWriting(request));

    scope.post(`${RELATION}/records`, (request, reply) =>
      site.answer(reply.code(201), 'write', 'add', bodyOf(request)),
    );

    scope.patch(`${RELATION}/records/:id`, async (request, reply) => {
      const change = { ...versionedRecord(request), body: bodyOf(request) };
      return site.answer(reply, 'write', 'change', change);
    });

    scope.delete(`${RELATION}/records/:id`, (request, reply) =>
      site.answer(reply, 'write', 'remove', versionedRecord(request)),
    );

    scope.post(`${RELATION}/history/:operation/undo`, async (request, reply) =>
      site.answer(reply, 'write', 'undo', new Parameters<'operation'>(request, []).number('operation')!),
    );

    scope.post(`${RELATION}/deleted/:id/restore`, async (request, reply) =>
      site.answer(reply, 'write', 'restore', new Parameters<'id'>(request, []).number('id')!),
    );

    scope.post(`${RELATION}/pictures`, async (request, reply) => {
      const given = new Parameters(request, ['upload', 'name']);
      const upload = { file: site.scratch.find(given.required('upload')), name: given.required('name') };
      return site.answer(reply.code(201), 'write', 'storePicture', upload);
    });

    const decisions = { keep: 'keepOne', different: 'markDifferent', alike: 'unmarkDifferent' } as const;
    for (const [path, job] of Object.entries(decisions)) {
      scope.post(`${RELATION}/duplicates/${path}`, (request, reply) =>
        site.answer(reply, 'write', job, bodyOf(request)),
      );
    }

    scope.post(`${RELATION}/searches`, (request, reply) => site.answer(reply, 'write', 'saveSearch', bodyOf(request)));

    scope.delete(`${RELATION}/searches`, (request, reply) =>
      site.answer(reply, 'write', 'deleteSearch', new Parameters(request, ['name']).required('name')),
    );
  });
}
