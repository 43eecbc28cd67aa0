import { open, rm } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { quoted } from '../../base/text.js';
import { EXPORT_FORMATS } from '../../exchange/export-formats.js';
import type { Overview } from '../api.js';
import { fail } from '../failure.js';
import { Parameters } from './parameters.js';
import { RELATION, type Site, sendJson } from './site.js';

const MOST_HITS = 1000;
const USUAL_HITS = 20;
export const SEARCH = ['q', 'upload', 'sort', 'offset', 'limit'] as const;

export function searchOf({ scratch }: Site, given: Parameters<(typeof SEARCH)[number]>) {
  const uploads = given.all('upload').map((text) => {
    const [, key, name] = /^(\w+):(.+)$/s.exec(text) ?? [];
    if (key && name) return [name, scratch.find(key)] as const;
    throw fail(400, 'usage', `An upload is given as KEY:NAME, but this is ${quoted(text)}.`);
  });
  return { query: given.text('q') ?? '', uploads, sort: given.list('sort'), offset: given.number('offset') ?? 0 };
}

/** With a plain name for old clients, and the true one encoded, so that no name can break out of the header. */
export function attachment(name: string): string {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encoded}`;
}

export function addReadingRoutes(app: FastifyInstance, site: Site): void {
  app.get('/api/relations', (request): Overview => {
    return { relations: [...site.relations.keys()], writing: site.access.writingFor(request) };
  });

  app.get(RELATION, async (request, reply) =>
    sendJson(reply, await site.run(request, 'search', 'describe', undefined)),
  );

  app.get(`${RELATION}/search`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'facet', 'facetLimit']);
    const found = await site.run(request, 'search', 'search', {
      ...searchOf(site, given),
      limit: given.number('limit', MOST_HITS) ?? USUAL_HITS,
      facets: given.list('facet'),
      facetLimit: given.number('facetLimit', MOST_HITS) ?? USUAL_HITS,
    });
    return sendJson(reply, found);
  });

  app.get(`${RELATION}/sample`, async (request, reply) => {
    const given = new Parameters(request, ['limit', 'seed']);
    const options = { limit: given.number('limit', MOST_HITS) ?? USUAL_HITS, seed: given.number('seed') ?? 0 };
    return sendJson(reply, await site.run(request, 'search', 'sample', options));
  });

  app.get(`${RELATION}/duplicates`, async (request, reply) => {
    const given = new Parameters(request, ['limit', 'offset']);
    const window = { limit: given.number('limit', MOST_HITS) ?? USUAL_HITS, offset: given.number('offset') ?? 0 };
    return sendJson(reply, await site.run(request, 'search', 'duplicates', window));
  });

  app.get(`${RELATION}/records/:id`, async (request, reply) => {
    const id = new Parameters<'id'>(request, []).number('id')!;
    return sendJson(reply, await site.run(request, 'search', 'record', id));
  });

  app.get(`${RELATION}/searches`, async (request, reply) =>
    sendJson(reply, await site.run(request, 'search', 'savedSearches', undefined)),
  );

  app.get(`${RELATION}/progress`, (request) => ({ progress: site.pool.progress(site.relationOf(request)) ?? null }));

  app.get<{ Params: { relation: string } }>(`${RELATION}/export`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'format']);
    const format = given.choice('format', EXPORT_FORMATS, 'csv');
    const limit = given.number('limit') ?? Number.POSITIVE_INFINITY;
    const { extension, mediaType, binary } = EXPORT_FORMATS[format];
    const file = site.scratch.newFile();
    try {
      await site.run(request, 'download', 'download', { ...searchOf(site, given), limit, format, file });
      const opened = await open(file);
      reply
        .type(binary ? mediaType : `${mediaType}; charset=utf-8`)
        .header('content-length', (await opened.stat()).size)
        .header('content-disposition', attachment(`${request.params.relation}.${extension}`));
      return opened.createReadStream();
    } finally {
      await rm(file, { force: true });
    }
  });
}
