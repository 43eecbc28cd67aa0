import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { IMAGE_CONTEXT } from '../../pictures/iiif/image-info.js';
import type { ImageRequest } from '../../pictures/iiif/image-request.js';
import { PRESENTATION_CONTEXT } from '../../pictures/iiif/manifest.js';
import { fail } from '../failure.js';
import type { AskedPicture } from '../jobs/iiif.js';
import { Parameters } from '../routes/parameters.js';
import { FOR_GOOD, PICTURES, type PlaceName, placeOf } from './picture-places.js';
import { RELATION, type Site } from './site.js';

const TYPES = { jpg: 'image/jpeg', png: 'image/png', webp: 'image/webp' };
/** `Access` lets a viewer on another site reach the routes that are marked so, if the owner allows it. */
const IIIF = { config: { isIiif: true } };

/** The address that was asked for, up to `end`. IIIF's documents hold absolute addresses. */
function addressOf({ headers, originalUrl }: FastifyRequest, end: RegExp): string {
  const scheme = headers['x-forwarded-proto'] === 'https' ? 'https' : 'http';
  return `${scheme}://${headers.host}${originalUrl.split('?')[0]!.replace(end, '')}`;
}

function sendDocument(reply: FastifyReply, context: string, json: string): FastifyReply {
  const isLinkedData = reply.request.headers.accept?.includes('application/ld+json');
  return reply.type(isLinkedData ? `application/ld+json;profile="${context}"` : 'application/json').send(json);
}

export function addIiifRoutes(app: FastifyInstance, site: Site): void {
  const { access } = site;
  /** The pyramids that are being built. Every tile that needs one waits for the same job. */
  const building = new Map<string, Promise<void>>();

  function pictureOf(request: FastifyRequest): AskedPicture {
    const given = new Parameters<PlaceName | 'key' | 'version'>(request, ['version']);
    const [key, largestSide] = [given.text('key'), access.largestSideFor(request)];
    if (key === undefined) return { ...placeOf(given), largestSide };
    // Else anyone could fill the relation's cache.
    if (access.audienceOf(request) !== 'owner') throw fail(403, 'refused', 'Only the owner gets tiles of an upload.');
    return { upload: site.scratch.find(key), largestSide };
  }

  async function cut(request: FastifyRequest) {
    const picture = pictureOf(request);
    const { region, size, rotation, file } = request.params as ImageRequest;
    const ask = (mayLack: boolean) =>
      site.run(request, 'picture', 'iiifImage', { ...picture, image: { region, size, rotation, file }, mayLack });
    const first = await ask(true);
    const { lacks } = first;
    if (lacks === undefined) return first;
    if (!building.has(lacks)) {
      const built = site.run(request, 'pyramid', 'buildPyramid', picture).finally(() => building.delete(lacks));
      building.set(lacks, built);
    }
    await building.get(lacks);
    return ask(false);
  }

  const get = (path: string, answer: (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>) => {
    app.get(path, IIIF, answer);
    // A browser asks first, where a viewer names a profile in `Accept`.
    app.options(path, IIIF, (_, reply) => reply.code(204).header('access-control-allow-headers', 'accept').send());
  };

  for (const picture of [...PICTURES, `${RELATION}/uploads/:key`]) {
    get(`${picture}/iiif`, async (request, reply) => reply.redirect(`${addressOf(request, /\/$/)}/info.json`, 303));

    get(`${picture}/iiif/info.json`, async (request, reply) => {
      const asked = { ...pictureOf(request), service: addressOf(request, /\/info\.json\/?$/) };
      return sendDocument(reply, IMAGE_CONTEXT, await site.run(request, 'picture', 'iiifInfo', asked));
    });

    get(`${picture}/iiif/:region/:size/:rotation/:file`, async (request, reply) => {
      const { bytes, format, version } = await cut(request);
      const isCurrent = version !== undefined && version === (request.query as { version?: string }).version;
      // A visitor's address means other pixels once the owner changes the largest size.
      if (isCurrent && access.largestSideFor(request) === undefined) reply.header('cache-control', FOR_GOOD);
      return reply.type(TYPES[format!]).send(bytes);
    });
  }

  get(`${RELATION}/records/:id/manifest`, async (request, reply) => {
    const given = new Parameters<'id' | 'relation'>(request, []);
    const [id, address] = [given.number('id')!, addressOf(request, /\/manifest\/?$/)];
    const homepage = `${addressOf(request, /.*/)}/${encodeURIComponent(given.required('relation'))}/${id}`;
    const asked = { id, address, homepage, largestSide: access.largestSideFor(request) };
    return sendDocument(reply, PRESENTATION_CONTEXT, await site.run(request, 'picture', 'iiifManifest', asked));
  });
}
