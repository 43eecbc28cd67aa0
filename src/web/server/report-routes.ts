import { open, rm } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { quoted } from '../../base/text.js';
import { PAGE_POLICY } from '../../reports/kinds.js';
import { fail } from '../failure.js';
import { Parameters } from './parameters.js';
import { attachment, SEARCH, searchOf } from './reading-routes.js';
import { RELATION, type Site } from './site.js';

/** A template is whatever came with the relation, so its page gets an origin of its own, and no scripts. */
const POLICY = `sandbox; ${PAGE_POLICY}; frame-ancestors 'none'`;

function variableOf(text: string): [string, string] {
  const [, name, value] = /^([\w-]+)=(.*)$/s.exec(text) ?? [];
  if (name !== undefined) return [name, value!];
  throw fail(400, 'usage', `A variable is given as NAME=TEXT, but this is ${quoted(text)}.`);
}

export function addReportRoutes(app: FastifyInstance, site: Site): void {
  app.get(`${RELATION}/report`, async (request, reply) => {
    const given = new Parameters(request, [...SEARCH, 'template', 'print', 'groupBy', 'total', 'var']);
    const file = site.scratch.newFile();
    try {
      const { name, mediaType } = await site.run(request, 'download', 'report', {
        ...searchOf(site, given),
        limit: given.number('limit') ?? Number.POSITIVE_INFINITY,
        template: given.required('template'),
        attributes: given.list('print'),
        groupBy: given.list('groupBy'),
        totals: given.list('total'),
        variables: Object.fromEntries(given.all('var').map(variableOf)),
        file,
      });
      const opened = await open(file);
      reply.type(mediaType).header('content-length', (await opened.stat()).size);
      reply.header('content-security-policy', POLICY);
      if (!/^text\/(html|plain)/.test(mediaType)) reply.header('content-disposition', attachment(name));
      return opened.createReadStream();
    } finally {
      await rm(file, { force: true });
    }
  });
}
