import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { packageFile } from '../../system/assets.js';
import type { Site } from './site.js';

const TYPES: Record<string, string> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.woff2': 'font/woff2',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

/** The built client. Each of its files has a route of its own, so no address is ever turned into a path. */
export function addPageRoutes(app: FastifyInstance, site: Site): void {
  for (const name of readdirSync(packageFile('dist', 'web'))) {
    const type = TYPES[extname(name)];
    if (!type) continue;
    const content = readFileSync(packageFile('dist', 'web', name));
    // The name of each holds a hash of its content.
    const caching = extname(name) === '.txt' ? 'no-cache' : 'public, max-age=31536000, immutable';
    app.get(`/-/${name}`, (_, reply) => reply.type(type).header('cache-control', caching).send(content));
  }

  const page = readFileSync(packageFile('dist', 'web', 'index.html'));
  for (const path of ['/', '/:relation', '/:relation/:page', '/:relation/:id/edit', '/:relation/:id/history']) {
    app.get<{ Params: { relation?: string } }>(path, ({ params: { relation } }, reply) => {
      const isKnown = relation === undefined || site.relations.has(relation);
      if (!isKnown && relation === 'api') return reply.callNotFound();
      return reply
        .code(isKnown ? 200 : 404)
        .type('text/html; charset=utf-8')
        .header('cache-control', 'no-cache')
        .send(page);
    });
  }
}
