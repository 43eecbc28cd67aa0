import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/**
 * Serves a folder under a sub-path as the plainest host does: no ranges, no compression, no caching, no rewrites.
 * `sent` lists each file that it has sent.
 */
export async function serveFiles(folder, subPath = '/museum/on%20line/') {
  const sent = [];
  const server = createServer(async ({ url }, response) => {
    const { pathname } = new URL(url, 'http://site');
    const path = decodeURIComponent(pathname.slice(subPath.length)).replace(/(^|\/)$/, '$1index.html');
    const bytes = pathname.startsWith(subPath) && (await readFile(join(folder, path)).catch(() => undefined));
    if (!bytes) return response.writeHead(404).end('Not found');
    sent.push({ path, bytes: bytes.length });
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' }).end(bytes);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${server.address().port}${subPath}`, sent, stop };
}
