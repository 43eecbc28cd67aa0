import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

const MOST_REDIRECTS = 10;

export interface Request {
  readonly url: URL;
  /** Sent to the URL's own origin, and to none that it redirects to. */
  readonly token?: string | undefined;
  /** How long the server may stay silent. */
  readonly timeoutMs: number;
}

/** Asks for a file from byte `from` on, through the proxy that the environment names for each address on the way. */
export async function get({ url: first, token, timeoutMs }: Request, from: number): Promise<IncomingMessage> {
  for (let url = first, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const headers = {
      'user-agent': 'qdb',
      ...(from > 0 && { range: `bytes=${from}-` }),
      ...(token && url.origin === first.origin && { authorization: `Bearer ${token}` }),
    };
    const response = await getOnce(url, headers, timeoutMs);
    const { statusCode = 0, headers: answered } = response;
    if (statusCode < 300 || statusCode > 399 || !answered.location) return response;
    response.destroy();
    url = new URL(answered.location, url);
  }
  throw new Error('too many redirects');
}

function getOnce(url: URL, headers: Record<string, string>, timeoutMs: number): Promise<IncomingMessage> {
  const isSecure = url.protocol === 'https:';
  const proxy = getProxyForUrl(url.href);
  const silence = new Error(`no answer for ${timeoutMs / 1000} s`);
  const giveUp = new AbortController();
  const agent = proxy ? new (isSecure ? HttpsProxyAgent : HttpProxyAgent)(proxy, { signal: giveUp.signal }) : false;
  return new Promise((resolve, reject) => {
    const request = (isSecure ? getHttps : getHttp)(url, { headers, agent, signal: giveUp.signal });
    // A socket's own timeout would not cover the wait for a proxy.
    const timer = setTimeout(() => {
      reject(silence);
      giveUp.abort();
    }, timeoutMs);
    request.on('error', (error) => {
      clearTimeout(timer);
      reject(error);
    });
    request.on('response', (response) => {
      clearTimeout(timer);
      request.setTimeout(timeoutMs, () => response.destroy(silence));
      resolve(response);
    });
  });
}
