// 50 clients search Tate over loopback for 30 seconds while another edits, and then do the same to Datasette.
// Datasette is looked for in DATASETTE, else on the PATH.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as pause } from 'node:timers/promises';
import { program, scratch, timed } from './support/measure.js';
import { TOKENIZER, tateRecords, tateRelation } from './support/tate.js';
import { wordQueries } from './support/word-queries.js';

const CLIENTS = 50;
const SECONDS = 30;
const PAUSE_BETWEEN_EDITS_MS = 200;
/** One search in so many asks for what the latest acknowledged edit wrote. */
const PROBE_EVERY = 10;
const COMPARED_QUERIES = 60;

const records = tateRecords();
const queries = wordQueries(records, 1000);
const agent = new Agent({ keepAlive: true });
const datasetteProgram = process.env.DATASETTE ?? 'datasette';

function ask(url, method = 'GET', body = undefined) {
  return new Promise((resolve, reject) => {
    const headers = body && { 'content-type': 'application/json' };
    const read = async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      if (response.statusCode !== 200) throw new Error(`${response.statusCode} for ${url}: ${text.slice(0, 200)}`);
      return JSON.parse(text);
    };
    request(url, { method, headers, agent }, (response) => resolve(read(response)))
      .on('error', reject)
      .end(body && JSON.stringify(body));
  });
}

/** Starts a server, and waits until it has printed its address. */
async function start([command, ...args]) {
  const child = spawn(command, args);
  process.on('exit', () => child.kill());
  const url = await new Promise((resolve, reject) => {
    let printed = '';
    const listen = (text) => {
      printed = printed.slice(-2000) + text;
      const [address] = /http:\/\/127\.0\.0\.1:[1-9]\d*(?=\D)/.exec(printed) ?? [];
      if (address) resolve(address);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', listen);
    child.on('exit', () => reject(new Error(`${command} ended: ${printed}`)));
  });
  return { url, stop: () => child.kill() && once(child, 'exit') };
}

async function startOurs() {
  const { url, stop } = await start(program('qdb', 'serve', tateRelation(), '--port', '0'));
  const api = `${url}/api/relations/tate`;
  // Read beforehand, so that an edit does not wait its turn among the searches.
  const { hits: editable } = await ask(`${api}/search?limit=${(SECONDS * 1000) / PAUSE_BETWEEN_EDITS_MS + 1}`);
  return {
    stop,
    async search(q) {
      const { total, hits } = await ask(`${api}/search?${new URLSearchParams({ q, limit: 20 })}`);
      return { total, records: hits.map(({ values }) => values) };
    },
    async edit(number, word) {
      const { id, version } = editable[number - 1];
      await ask(`${api}/records/${id}?version=${version}`, 'PATCH', { values: { Title: word, Credit: word } });
    },
  };
}

/** With a full-text table that a trigger keeps fresh. Datasette has no way to edit, so sqlite3 does that. */
async function startDatasette() {
  const cwd = scratch();
  // The CSV lacks some attributes, so the table is made of the records. A 0 between repeats keeps phrases within one.
  const names = [...new Set(records.flatMap((record) => record.map(([name]) => name)))];
  const cell = (record, name) => record.flatMap(([own, value]) => (own === name ? value : [])).join(' 0 ');
  const rows = [names, ...records.map((record) => names.map((name) => cell(record, name)))];
  const lines = rows.map((row) => `${row.map((text) => `"${text.replaceAll('"', '""')}"`)}\n`);
  writeFileSync(join(cwd, 'artworks.csv'), lines.join(''));
  const columns = (row) => names.map((name) => `${row}"${name}"`).join();
  const steps = [
    '.import --csv artworks.csv art',
    `create virtual table art_fts using fts5(${columns('')}, content="art", ${TOKENIZER})`,
    "insert into art_fts(art_fts) values('rebuild')",
    `create trigger fresh after update on art begin
       insert into art_fts(art_fts, rowid, ${columns('')}) values('delete', old.rowid, ${columns('old.')});
       insert into art_fts(rowid, ${columns('')}) values(new.rowid, ${columns('new.')}); end`,
    'pragma journal_mode=wal',
  ];
  timed(['sqlite3', 'tate.db', ...steps], { cwd });
  const settings = ['--host', '127.0.0.1', '--port', '0', '--setting', 'sql_time_limit_ms', '30000'];
  const server = await start([datasetteProgram, 'serve', join(cwd, 'tate.db'), ...settings]);
  const editor = spawn('sqlite3', ['-bail', 'tate.db'], { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(editor.stdout)[Symbol.asyncIterator]();
  return {
    stop: () => editor.stdin.end() && server.stop(),
    async search(_search) {
      const parameters = { _search, _searchmode: 'raw', _size: 20, _shape: 'objects', _nosuggest: 1 };
      const found = await ask(`${server.url}/tate/art.json?${new URLSearchParams(parameters)}`);
      return { total: found.filtered_table_rows_count, records: found.rows };
    },
    async edit(number, word) {
      editor.stdin.write(`update art set Title = '${word}', Credit = '${word}' where rowid = ${number}; select 1;\n`);
      if ((await answers.next()).done) throw new Error('sqlite3 refused an edit');
    },
  };
}

async function measure(name, { search, edit, stop }) {
  const totals = [];
  for (const query of queries.slice(0, COMPARED_QUERIES)) totals.push((await search(query)).total);
  const wordOf = (number) => `revision${number}x`;
  const isHalfWritten = ({ Title, Credit }) => /revision\d+x/.test(`${Title} ${Credit}`) && Title !== Credit;
  const [times, errors] = [[], []];
  let [edits, asked, stale, halfWritten] = [0, 0, 0, 0];
  const began = performance.now();
  const repeat = async (step) => {
    while (performance.now() - began < SECONDS * 1000) await step().catch((error) => errors.push(error));
  };
  const editOne = async () => {
    await pause(PAUSE_BETWEEN_EDITS_MS);
    await edit(edits + 1, wordOf(edits + 1));
    edits++;
  };
  const searchOne = async () => {
    const isProbe = ++asked % PROBE_EVERY === 0 && edits > 0;
    const query = isProbe ? wordOf(edits) : queries[asked % queries.length];
    const sent = performance.now();
    const found = (await search(query)).records;
    times.push(performance.now() - sent);
    if (isProbe && found[0]?.Title !== query) stale++;
    halfWritten += found.filter(isHalfWritten).length;
  };
  await Promise.all([repeat(editOne), ...Array.from({ length: CLIENTS }, () => repeat(searchOne))]);
  const rate = times.length / ((performance.now() - began) / 1000);
  await stop();

  const p99 = times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)];
  const faults = `${errors.length} errors, ${stale} stale, ${halfWritten} half-written`;
  console.log(
    `${name}: ${rate.toFixed(0)} requests/s, 99th percentile ${p99?.toFixed(0)} ms; ${edits} edits; ${faults}`,
  );
  if (errors[0]) console.log(`  ${errors[0].message}`);
  if (errors.length + stale + halfWritten > 0 || edits === 0) process.exitCode = 1;
  return { rate, p99, totals };
}

const ours = await measure('qdb serve', await startOurs());
const version = spawnSync(datasetteProgram, ['--version'], { encoding: 'utf8' }).stdout?.trim();
if (version) {
  const theirs = await measure(version, await startDatasette());
  const differing = queries.filter((_, at) => ours.totals[at] !== theirs.totals[at]);
  if (differing.length > 0) throw new Error(`The two count differently: ${differing.join('; ')}`);
  console.log(`Requests a second / Datasette's: ${(ours.rate / theirs.rate).toFixed(2)} x`);
  console.log(`99th percentile / Datasette's: ${(ours.p99 / theirs.p99).toFixed(2)} x`);
} else console.log('Not compared: install Datasette from PyPI, and put it on the PATH or name it in DATASETTE.');
agent.destroy();
