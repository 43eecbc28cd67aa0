import { open } from 'node:fs/promises';
import { stringify } from 'node:querystring';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { systemCode } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { EXPORT_FORMATS } from '../../exchange/library.js';
import { PAGE_POLICY } from '../../reports/library.js';
import { discard } from '../../store/file-system.js';
import { fail } from '../failure.js';
import { Parameters } from '../routes/parameters.js';
import { SEARCH, searchOf } from '../routes/search-parameters.js';
import { RELATION, type Site } from './site.js';

/** A template is whatever came with the relation, so its page gets an origin of its own, and no scripts. */
const POLICY = `sandbox; ${PAGE_POLICY}; frame-ancestors 'none'`;

function variableOf(text: string): [string, string] {
  const [, name, value] = /^([\w-]+)=(.*)$/s.exec(text) ?? [];
  if (name !== undefined) return [name, value!];
  throw fail(400, 'usage', `A variable is given as NAME=TEXT, but this is ${quoted(text)}.`);
}

/** With a plain name for old clients, and the true one encoded, so that no name can break out of the header. */
function attachment(name: string): string {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encoded}`;
}

/** Clients refuse an answer whose headers are too long. */
const MOST_WARNINGS = 4;

function sendWarnings(reply: FastifyReply, warnings: readonly string[]): void {
  if (warnings.length === 0) return;
  reply.header('qdb-warnings', stringify({ warning: warnings.slice(0, MOST_WARNINGS) }));
}

/** Sends the file that `make` writes. It is removed once it has been sent and closed, or the asker has gone. */
async function sendFile({ scratch }: Site, reply: FastifyReply, make: (file: string) => Promise<void>) {
  const file = scratch.newFile();
  try {
    await make(file);
    const opened = await open(file);
    reply.header('content-length', (await opened.stat()).size);
    return opened.createReadStream().on('close', () => discard(file));
  } catch (error) {
    discard(file);
    throw error;
  }
}

/** The routes that answer with a file: of a query's records, or one that a record names. */
export function addDownloadRoutes(app: FastifyInstance, site: Site): void {
  // Whatever its ending says, it is sent as bytes to be saved, so that no browser runs it as a page of this server.
  app.get(`${RELATION}/records/:id/file`, async (request, reply) => {
    const given = new Parameters<'id' | 'path'>(request, ['path']);
    const asked = { id: given.number('id')!, path: given.required('path') };
    const { path, name } = await site.run(request, 'search', 'file', asked);
    const opened = await open(path).catch((error) => {
      throw fail(404, 'not-found', `The file ${quoted(asked.path)} cannot be read (${systemCode(error)}).`);
    });
    reply.type('application/octet-stream').header('content-length', (await opened.stat()).size);
    reply.header('content-security-policy', "sandbox; default-src 'none'");
    // Marks of direction could make one ending look like another.
    reply.header('content-disposition', attachment(name.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '_')));
    return opened.createReadStream();
  });

  app.get<{ Params: { relation: string } }>(`${RELATION}/export`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'format', 'forEditing', 'print']);
    const format = given.choice('format', EXPORT_FORMATS, 'csv');
    const forEditing = given.choice('forEditing', { true: true, false: false }, 'false') === 'true';
    const limit = given.number('limit') ?? Number.POSITIVE_INFINITY;
    const asked = { ...searchOf(site, given), limit, format, forEditing, attributes: given.list('print') };
    const { extension, mediaType, binary } = EXPORT_FORMATS[format];
    return sendFile(site, reply, async (file) => {
      const { warnings } = await site.run(request, 'download', 'download', { ...asked, file });
      sendWarnings(reply, warnings);
      reply.type(binary ? mediaType : `${mediaType}; charset=utf-8`);
      reply.header('content-disposition', attachment(`${request.params.relation}.${extension}`));
    });
  });

  app.get(`${RELATION}/report`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'template', 'print', 'groupBy', 'total', 'var']);
    const asked = {
      ...searchOf(site, given),
      limit: given.number('limit') ?? Number.POSITIVE_INFINITY,
      template: given.required('template'),
      attributes: given.list('print'),
      groupBy: given.list('groupBy'),
      totals: given.list('total'),
      variables: Object.fromEntries(given.all('var').map(variableOf)),
    };
    return sendFile(site, reply, async (file) => {
      const { name, mediaType, warnings } = await site.run(request, 'download', 'report', { ...asked, file });
      sendWarnings(reply, warnings);
      reply.type(mediaType).header('content-security-policy', POLICY);
      if (!/^text\/(html|plain)/.test(mediaType)) reply.header('content-disposition', attachment(name));
    });
  });
}
