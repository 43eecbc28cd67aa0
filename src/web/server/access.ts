import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { LONGEST_USER, type Permission, SIDES, UNLOCKED_API, USER_HEADER } from '../api.js';
import { fail } from '../failure.js';
import type { Audience } from '../jobs/messages.js';

const OWN_NAMES = ['localhost', '127.0.0.1', '[::1]'];
const SHORTEST_TOKEN = 12;

export interface AccessOptions {
  /** The address to listen on. */
  readonly host: string;
  /** Further names that the server is reached by, as through a proxy. */
  readonly allowHosts: readonly string[];
  readonly readOnly: boolean;
  readonly write: boolean;
  readonly token: string | undefined;
  /** Shows everybody the public view. */
  readonly public: boolean;
  /** The most pixels a side at which others than the owner get a picture. */
  readonly pictureSize?: number | undefined;
  /** Lets pages of other sites use the IIIF routes, as visitors. */
  readonly shareIiif?: boolean | undefined;
}

/** A name or an address as it stands in a URL, without a port; empty if it is neither. */
export function hostnameOf(host: string): string {
  const address = host.replace(/^::ffff:(?=\d+\.)/, '');
  const url = `http://${isIPv6(address) ? `[${address}]` : address}`;
  return /^[^/\\?#@\s]+$/.test(address) && URL.canParse(url) ? new URL(url).hostname : '';
}

const digest = (text: string) => createHash('sha256').update(text).digest();

type Asker = { readonly headers: { readonly authorization?: string | undefined } };

function statedName({ headers }: FastifyRequest): string {
  try {
    const name = decodeURIComponent(String(headers[USER_HEADER] ?? '')).trim();
    if (name.length <= LONGEST_USER && !/\p{Cc}/u.test(name)) return name;
  } catch {
    // A broken escape is refused like any other unusable name.
  }
  throw fail(400, 'usage', `Qdb-User must be a name of up to ${LONGEST_USER} characters on one line, percent-encoded.`);
}

/** A browser keeps one set of cookies for all the ports of a host. */
const passName = ({ socket }: FastifyRequest) => `qdb-pass-${socket.localPort}`;

const isIiif = ({ routeOptions }: FastifyRequest) => 'isIiif' in (routeOptions.config ?? {});

/** Who may ask, who sees what is private, who may write, and who may read the history. */
export class Access {
  /** Whether others than this machine's users can reach it. */
  readonly isShared: boolean;
  readonly #forbidsWrites: boolean;
  readonly #token: Buffer | undefined;
  /** What a cookie holds in place of the token. It is good for reading only. */
  readonly #pass: string | undefined;
  readonly #isPublic: boolean;
  readonly #proxies: readonly string[];
  readonly #names: readonly string[];
  readonly #pictureSize: number;
  readonly #sharesIiif: boolean;

  constructor({ host, allowHosts, readOnly, write, token, public: isPublic, pictureSize, shareIiif }: AccessOptions) {
    if (write && isPublic)
      throw new QdbError('usage', 'The public view can only be read. Leave out --write or --public.');
    const unusable = [host, ...allowHosts].find((name) => !hostnameOf(name));
    if (unusable !== undefined) {
      throw new QdbError('usage', `${quoted(unusable)} is no host. Give a name or an address, such as 0.0.0.0.`);
    }
    if (write && !readOnly && token === undefined) {
      throw new QdbError('usage', '--write needs a token. Give one with --token, or in QDB_TOKEN.');
    }
    if (token !== undefined && !(/^[!-~]*$/.test(token) && token.length >= SHORTEST_TOKEN)) {
      throw new QdbError('usage', `The token must be ${SHORTEST_TOKEN} or more ASCII characters, without spaces.`);
    }
    this.isShared = !OWN_NAMES.includes(hostnameOf(host)) || allowHosts.length > 0;
    this.#isPublic = isPublic;
    this.#pictureSize = pictureSize ?? SIDES.large;
    this.#sharesIiif = shareIiif ?? false;
    this.#pass = token && createHmac('sha256', token).update('qdb pass').digest('hex');
    this.#forbidsWrites = readOnly || isPublic || (this.isShared && !write);
    this.#token = token === undefined ? undefined : digest(token);
    this.#proxies = allowHosts.map(hostnameOf);
    const machine = this.isShared ? [host, hostname(), `${hostname()}.local`].map(hostnameOf) : [];
    this.#names = [...OWN_NAMES, ...machine, ...this.#proxies].filter(Boolean);
  }

  /** Another site's page can make a browser send requests here, and can point its own name at this address. */
  refuseForeign(request: FastifyRequest): void {
    const { host = '' } = request.headers;
    const name = hostnameOf(host);
    if (!name || !(this.#names.includes(name) || name === hostnameOf(request.socket.localAddress ?? ''))) {
      const wayOut = 'To serve under that name, start qdb serve with --allow-host.';
      throw fail(403, 'refused', `This server does not answer to the host ${quoted(host)}. ${wayOut}`);
    }
    if (this.#isFromOtherOrigin(request) && !(this.#sharesIiif && (isIiif(request) || request.is404))) {
      const wayOut = isIiif(request) ? ' For IIIF viewers, start qdb serve with --share-iiif.' : '';
      throw fail(403, 'refused', `A page of another origin cannot use this server.${wayOut}`);
    }
  }

  #isFromOtherOrigin({ headers, method }: FastifyRequest): boolean {
    const { host = '', origin } = headers;
    const from = origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined;
    const isOwnOrigin = from && (from.host === host.toLowerCase() || this.#proxies.includes(from.hostname));
    const isFollowedLink = method === 'GET' && headers['sec-fetch-dest'] === 'document';
    const isOtherSite = /^(cross|same)-site$/.test(String(headers['sec-fetch-site'])) && !isFollowedLink;
    return isOtherSite || (origin !== undefined && !isOwnOrigin);
  }

  /** Those that let another site's viewer read an answer. It can never read one that was made for the owner. */
  sharingHeaders(request: FastifyRequest): Record<string, string> {
    if (!this.#sharesIiif || !isIiif(request) || this.audienceOf(request) === 'owner') return {};
    return { 'access-control-allow-origin': '*', 'cross-origin-resource-policy': 'cross-origin' };
  }

  /** Undefined for the owner, who gets every pixel. */
  largestSideFor(request: FastifyRequest): number | undefined {
    return this.audienceOf(request) === 'owner' ? undefined : this.#pictureSize;
  }

  /** Of a request without the token. */
  get usualAudience(): Audience {
    return this.#isPublic ? 'public' : this.isShared || this.#token ? 'visitor' : 'owner';
  }

  audienceOf(request: FastifyRequest): Audience {
    if (this.#isFromOtherOrigin(request)) return this.#isPublic ? 'public' : 'visitor';
    if (!this.#token || this.#isPublic) return this.usualAudience;
    if (this.#byToken(request) === 'allowed') return 'owner';
    if (!request.originalUrl.startsWith(UNLOCKED_API)) return 'visitor';
    const given = new RegExp(`(?:^|; *)${passName(request)}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1] ?? '';
    if (request.method === 'GET' && timingSafeEqual(digest(given), digest(this.#pass!))) return 'owner';
    // A download with only the public records could be taken for the whole.
    throw fail(401, 'refused', "This address needs the server's token. Load the page again, and unlock it.");
  }

  /** To a request with the token. */
  givePass(request: FastifyRequest, reply: FastifyReply): void {
    if (!this.#pass || this.#isPublic || this.#byToken(request) !== 'allowed') return;
    reply.header('set-cookie', `${passName(request)}=${this.#pass}; Path=${UNLOCKED_API}; HttpOnly; SameSite=Strict`);
  }

  /** To anyone: it has a browser forget the cookie, and the pictures that it fetched with that. */
  takePass(request: FastifyRequest, reply: FastifyReply): FastifyReply {
    const cookie = `${passName(request)}=; Path=${UNLOCKED_API}; HttpOnly; SameSite=Strict; Max-Age=0`;
    return reply.headers({ 'set-cookie': cookie, 'clear-site-data': '"cache"' });
  }

  /** Keeps a cache from giving one asker what was meant for another. */
  get cacheHeaders(): Record<string, string> {
    return this.#token ? { vary: 'authorization, cookie' } : {};
  }

  writingFor(asker: Asker): Permission {
    return this.#forbidsWrites ? 'forbidden' : this.#byToken(asker);
  }

  /** The history holds text that was deleted, which those who may only browse are not meant to see. */
  historyFor(asker: Asker): Permission {
    return this.#isPublic || (this.isShared && !this.#token) ? 'forbidden' : this.#byToken(asker);
  }

  /** For the history. Undefined stands for the account that runs the server, which a shared one must not be taken for. */
  userOf(request: FastifyRequest): string | undefined {
    const name = statedName(request);
    return this.isShared ? `${name || 'someone'} at ${hostnameOf(request.ip)}` : name || undefined;
  }

  #byToken({ headers }: Asker): Permission {
    if (!this.#token) return 'allowed';
    const given = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    return timingSafeEqual(digest(given), this.#token) ? 'allowed' : 'locked';
  }

  requireWriting(request: FastifyRequest): void {
    const writing = this.writingFor(request);
    if (writing === 'forbidden') throw fail(403, 'refused', 'This server is read-only.');
    if (writing === 'locked') {
      throw fail(401, 'refused', 'Changes need the server\'s token, as "Authorization: Bearer TOKEN".');
    }
  }

  requireHistory(request: FastifyRequest): void {
    const history = this.historyFor(request);
    if (this.#isPublic) throw fail(403, 'refused', 'The public view has no history.');
    if (history === 'forbidden') {
      throw fail(
        403,
        'refused',
        'A server that is open to others shows no history, unless it is started with --token.',
      );
    }
    if (history === 'locked') {
      throw fail(401, 'refused', 'The history needs the server\'s token, as "Authorization: Bearer TOKEN".');
    }
  }
}
