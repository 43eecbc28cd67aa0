import type { AddressInfo, Socket } from 'node:net';
import fastify, { type FastifyError, type FastifyReply } from 'fastify';
import { QdbError, systemCode } from '../../base/errors.js';
import { LIMITS, MIB } from '../../base/limits.js';
import { UNLOCKED_API } from '../api.js';
import { asHttpFailure, fail, type HttpFailure } from '../failure.js';
import { type Access, hostnameOf } from './access.js';
import { addCleaningRoutes } from './cleaning-routes.js';
import { addDownloadRoutes } from './download-routes.js';
import { addFormRoutes } from './form-routes.js';
import { addHistoryRoutes } from './history-routes.js';
import { addIiifRoutes } from './iiif-routes.js';
import { addPageRoutes } from './page-routes.js';
import { addPictureRoutes } from './picture-routes.js';
import { Pool, type PoolOptions } from './pool.js';
import { addReadingRoutes } from './reading-routes.js';
import { Scratch } from './scratch.js';
import { Site } from './site.js';
import { addWritingRoutes } from './writing-routes.js';

export type { Audience } from '../jobs/messages.js';
export { Access } from './access.js';

const BODY_BYTES = 2 * LIMITS.valueBytes;
/** Room for the longest query with every byte escaped. */
const HEADER_BYTES = 256 * 1024;
/** Time for the largest upload on a slow line. */
const REQUEST_MS = 15 * 60 * 1000;

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    ...['script', 'style', 'img', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
    ...['base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
    "require-trusted-types-for 'script'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'strict-origin',
  'cache-control': 'no-store',
};

export interface ServerOptions extends PoolOptions {
  /** The path of each relation, by its name. */
  readonly relations: ReadonlyMap<string, string>;
  readonly access: Access;
  readonly host: string;
  readonly port: number;
}

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

/** What Fastify refuses by itself gets our form of error. */
function ownForm(error: unknown): unknown {
  const { code, statusCode = 500, message } = error as FastifyError;
  if (statusCode === 413) return fail(413, 'limit', `The body is over the limit of ${BODY_BYTES / MIB} MiB.`);
  if (statusCode === 415) return fail(415, 'usage', 'The body must be of the type application/json.');
  if (code === 'ECONNRESET') return fail(400, 'usage', 'The request was broken off.');
  return statusCode < 500 ? fail(statusCode, 'usage', message) : error;
}

function sendFailure(reply: FastifyReply, { status, failure }: HttpFailure): FastifyReply {
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  reply.code(status).headers(HEADERS);
  // A browser sends this header only when it opens an address in its window, such as a link to a download.
  if (reply.request.headers['upgrade-insecure-requests']) {
    return reply.type('text/plain; charset=utf-8').send(`${failure.message}\n`);
  }
  return reply.send({ error: failure });
}

/** For what is not HTTP, or too long to be read at all. */
function refuseUnread({ code }: { code?: string }, socket: Socket): void {
  const { status, failure } =
    code === 'HPE_HEADER_OVERFLOW'
      ? fail(431, 'limit', 'The address or a header is too long. A query can be at most 64 KiB.')
      : fail(400, 'usage', 'The request is not complete and valid HTTP.');
  if (!socket.writable) return void socket.destroy();
  const body = JSON.stringify({ error: failure });
  const head = `HTTP/1.1 ${status} Refused\r\nconnection: close\r\ncontent-type: application/json`;
  socket.end(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
  // Closing at once, with its bytes unread, would reset the connection before the sender has the answer.
  setTimeout(() => socket.destroy(), 1000).unref();
}

function explainListening(error: unknown, { host, port }: ServerOptions): unknown {
  const code = systemCode(error);
  if (code === 'EADDRINUSE') return new QdbError('io', `Port ${port} is in use. Choose another with --port.`);
  if (code === 'EACCES') return new QdbError('io', `You may not listen on port ${port}. Choose another with --port.`);
  return code ? new QdbError('usage', `Cannot listen on ${host} (${code}). Give an address of this machine.`) : error;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { relations, access, host, port, warn } = options;
  const answerError = (error: unknown, _: unknown, reply: FastifyReply) =>
    void sendFailure(reply, asHttpFailure(ownForm(error), warn));
  const app = fastify({
    bodyLimit: BODY_BYTES,
    requestTimeout: REQUEST_MS,
    forceCloseConnections: true,
    http: { maxHeaderSize: HEADER_BYTES },
    routerOptions: { maxParamLength: 1024, ignoreTrailingSlash: true },
    rewriteUrl: ({ url = '/' }) => (url.startsWith(UNLOCKED_API) ? `/api/${url.slice(UNLOCKED_API.length)}` : url),
    clientErrorHandler: refuseUnread,
    frameworkErrors: answerError,
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS).headers(access.cacheHeaders);
    access.refuseForeign(request);
    reply.headers(access.sharingHeaders(request));
  });
  app.setErrorHandler(answerError);
  app.setNotFoundHandler((_, reply) => sendFailure(reply, fail(404, 'not-found', 'There is nothing at this address.')));

  const site = new Site(relations, access, new Pool(options), new Scratch());
  const close = async () => {
    await app.close();
    await site.pool.close();
    site.scratch.close();
  };
  try {
    for (const add of [
      addReadingRoutes,
      addDownloadRoutes,
      addPictureRoutes,
      addIiifRoutes,
      addHistoryRoutes,
      addWritingRoutes,
      addCleaningRoutes,
      addFormRoutes,
      addPageRoutes,
    ])
      add(app, site);
    await app.listen({ host: host.replace(/^\[(.*)\]$/, '$1'), port });
  } catch (error) {
    await close();
    throw explainListening(error, options);
  }
  const name = hostnameOf(host).replace(/^(0\.0\.0\.0|\[::\])$/, 'localhost');
  return { url: `http://${name}:${(app.server.address() as AddressInfo).port}/`, close };
}
