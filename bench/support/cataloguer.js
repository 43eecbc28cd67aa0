// Serves a relation, and makes the web app's requests for a search, the first record's page and its form. The form
// changes every value, and is merged with another's change.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { program } from './measure.js';

const name = process.argv[2];
const [command, ...args] = program('qdb', 'serve', name, '--port', '0', '--time-limit', '600');
const server = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
process.on('exit', () => server.kill());
const [line] = await once(createInterface(server.stdout), 'line');
const [address] = /http:\/\/[\d.:]+/.exec(line);

async function ask(path, method = 'GET', body = undefined) {
  const sent = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(`${address}/api/relations/${name}${path}`, { method, ...sent });
  if (!response.ok) throw new Error(`${response.status} for ${path}: ${(await response.text()).slice(0, 200)}`);
  return response.json();
}

for (const path of ['', '/search?q=old&facet=Note', '/records/1', '/records/1/links', '/records/1/history']) {
  await ask(path);
}
const { id, text, values, version } = await ask('/forms/1');
await ask(`/records/1?version=${version}`, 'PATCH', { values: { Code: 'C1' } });
const { Code: _, ...changed } = JSON.parse(JSON.stringify(values).replaceAll('old', 'new'));
const schema = readFileSync(`${name}/Schema`, 'utf8');
await ask('/forms', 'POST', { key: 'attempt1', schema, opened: { id, text }, values: changed });
server.kill();
await once(server, 'exit');
