import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LIMITS } from '../../base/limits.js';
import type { Thumbnail } from '../../index.js';
import { SIDES } from '../api.js';
import { Parameters } from '../routes/parameters.js';
import { FOR_GOOD, PICTURES, type PlaceName, placeOf } from './picture-places.js';
import { tooLargeUpload } from './scratch.js';
import { RELATION, type Site } from './site.js';

/** No file is ever sent as it is, only pixels drawn from it. So an SVG cannot run a script, nor a text file be read. */
function sendThumbnail(reply: FastifyReply, { webp }: Thumbnail, isLasting: boolean): FastifyReply {
  if (isLasting) reply.header('cache-control', FOR_GOOD);
  return reply.type('image/webp').send(webp);
}

export function addPictureRoutes(app: FastifyInstance, site: Site): void {
  for (const picture of PICTURES) {
    app.get(picture, async (request, reply) => {
      const given = new Parameters<PlaceName | 'size' | 'version' | 'mask'>(request, ['size', 'version', 'mask']);
      const [side, mask] = [SIDES[given.choice('size', SIDES, 'medium')], given.number('mask')];
      const drawn = await site.run(request, 'picture', 'thumbnail', { ...placeOf(given), side, mask });
      return sendThumbnail(reply, drawn, mask === undefined && drawn.version === (given.text('version') ?? null));
    });

    app.get(`${picture}/size`, async (request) => {
      const place = placeOf(new Parameters<PlaceName>(request, []));
      return (await site.run(request, 'picture', 'thumbnail', { ...place, side: SIDES.medium })).original;
    });
  }

  app.get(`${RELATION}/uploads/:key`, async (request, reply) => {
    const given = new Parameters<'key' | 'size'>(request, ['size']);
    const [file, side] = [site.scratch.find(given.required('key')), SIDES[given.choice('size', SIDES, 'medium')]];
    const drawn = await site.run(request, 'picture', 'previewUpload', { file, side, name: 'The upload' });
    return sendThumbnail(reply, drawn, true);
  });

  app.get(`${RELATION}/uploads/:key/size`, async (request) => {
    const file = site.scratch.find(new Parameters<'key'>(request, []).required('key'));
    return (await site.run(request, 'picture', 'previewUpload', { file, side: 1, name: 'The upload' })).original;
  });

  addUploadRoute(app, site, 'uploads', 'The picture', (request) => {
    const name = new Parameters(request, ['name']).text('name') ?? 'The upload';
    return async (file) =>
      (await site.run(request, 'picture', 'previewUpload', { file, side: SIDES.small, name })).original;
  });
}

/** A route whose body is a file. `checkFor` gives what tests the file once it is there, and tells what the answer has. */
export function addUploadRoute(
  app: FastifyInstance,
  site: Site,
  path: string,
  what: string,
  checkFor: (request: FastifyRequest) => (file: string) => Promise<object>,
): void {
  // In a scope of its own, where a body of any type is left as a stream.
  app.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    scope.post(`${RELATION}/${path}`, async (request, reply) => {
      const check = checkFor(request);
      // A refusal may come before the end of the body, which should then not be read.
      reply.header('connection', 'close');
      site.relationOf(request);
      if (Number(request.headers['content-length']) > LIMITS.uploadBytes) throw tooLargeUpload(what);
      const upload = await site.scratch.receive(request.raw, check);
      return reply.code(201).send(upload);
    });
  });
}
