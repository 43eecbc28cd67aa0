// The exact nearest 20 of a million vectors of 256 bytes, as a whole query through Relation, against FAISS; then
// words and pictures over a million analysed records. FAISS needs a Python with faiss-cpu: set PYTHON to name it.
import { spawn } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { median, program, pythonPeer, reportRatio, root, scratch, timed, weighed } from './support/measure.js';

const faiss = pythonPeer('faiss_nearest.py', 'faiss', 'faiss-cpu');
const RECORDS = 1_000_000;
const WIDTH = 256;
/** The sides take turns at this many queries. */
const TURN = 5;
const examples = (count) => Array.from({ length: count }, (_, at) => Math.floor(((at + 0.5) * RECORDS) / count));

/** A million files would take long to analyse, so random vectors are put in the tables, which are not public. */
async function loadInternals() {
  const outfile = join(root, 'node_modules/.cache/qdb/nearest.mjs');
  const modules = [
    'index',
    'pictures/features/catalog',
    'pictures/tables/picture-tables',
    'pictures/tables/file-table',
    'store/disk-cache',
    'store/file-system',
    'base/hashing',
  ];
  const contents = modules.map((name) => `export * from './src/${name}.js';`).join('');
  await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    outfile,
  });
  return import(pathToFileURL(outfile).href);
}

function plant(qdb, folder, vectorsOf) {
  const tables = new qdb.PictureTables(new qdb.DiskCache(folder, qdb.realFileSystem));
  const keys = BigUint64Array.from({ length: RECORDS }, (_, row) => qdb.keyOfText(String(row)));
  for (const [row, content] of keys.entries())
    tables.files.set(`${row}.jpg`, { content, stamp: 1n, size: 1, state: 'sound' });
  for (const [feature, make] of vectorsOf) {
    const [table, vectors, { bytes }] = [tables.vectors(feature), make(), feature];
    for (const [row, key] of keys.entries()) table.add(key, vectors.subarray(row * bytes, (row + 1) * bytes));
    table.save();
  }
  tables.save();
}

async function clocked(ask) {
  const start = performance.now();
  const answer = await ask();
  return { ms: performance.now() - start, answer };
}

/** The first queries bring the tables into memory. */
async function warmUp(ask) {
  for (const row of examples(3)) await ask(row);
}

async function medianTime(ask) {
  await warmUp(ask);
  const times = [];
  for (const row of examples(11)) times.push((await clocked(() => ask(row))).ms);
  return median(times);
}

function agree(hits, { rows, distances }) {
  // Which of several equally far rows come last is each side's own choice.
  const sure = rows.filter((_, rank) => distances[rank] < distances.at(-1));
  return (
    hits.map((hit) => hit.distance).join() === distances.join() &&
    sure.every((row) => hits.some(({ id }) => id === row + 1))
  );
}

async function compareWithFaiss(ask, file) {
  const [python, script] = faiss;
  const peer = spawn(python, [script, file, WIDTH], { stdio: ['pipe', 'pipe', 'inherit'] });
  const replies = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
  const rounds = [];
  await warmUp(ask);
  for (const rows = examples(15 * TURN); rows.length > 0; ) {
    const turn = rows.splice(0, TURN).map((row) => ({ row }));
    for (const round of turn) {
      peer.stdin.write(`${round.row}\n`);
      Object.assign(round, JSON.parse((await replies.next()).value));
    }
    for (const round of turn) round.ours = await clocked(() => ask(round.row));
    rounds.push(...turn);
  }
  peer.stdin.end();
  for (const { row, ours, flatL1 } of rounds) {
    if (!agree(ours.answer, flatL1)) throw new Error(`FAISS finds other neighbours of row ${row}`);
  }
  const report = (what, side, target, counted = rounds) => {
    const [ours, theirs] = ['ours', side].map((name) => median(counted.map((round) => round[name].ms)));
    reportRatio(what, ours, theirs, target);
  };
  report('The nearest 20 / FAISS IndexFlat with L1, our metric', 'flatL1', 0.25);
  const firsts = rounds.filter((_, at) => at % TURN === 0);
  report('The same, for the first query after a pause', 'flatL1', 0.25, firsts);
  report('The nearest 20 / FAISS IndexFlat with L2, its default', 'flatL2', 0.25);
  report("The nearest 20 / FAISS's 8-bit scalar quantizer", 'quantized', 1);
}

const qdb = await loadInternals();
await qdb.loadHashing();
const folder = scratch();
const record = (row) => `%0 V ${row + 1}\nTitle: tenth${row % 10} thousandth${row % 1000}\nImage: ${row}.jpg\n\n`;
writeFileSync(join(folder, 'Schema'), 'Title Image type image exclude\n');
writeFileSync(join(folder, 'Stable'), Array.from({ length: RECORDS }, (_, row) => record(row)).join(''));
const random = (bytes) => randomFillSync(new Uint8Array(RECORDS * bytes));
const noise = { name: 'noise', version: 1, bytes: WIDTH, scale: 1 };
const file = join(folder, 'vectors');
const noiseVectors = () => {
  const vectors = random(WIDTH);
  writeFileSync(file, vectors);
  return vectors;
};
const blend = qdb.BUILT_IN_FEATURES.filter(({ name }) => qdb.defaultBlend(qdb.DEFAULT_FEATURES).has(name));
qdb.BUILT_IN_FEATURES.push(noise);
plant(qdb, folder, [[noise, noiseVectors], ...blend.map((feature) => [feature, () => random(feature.bytes)])]);

const relation = await qdb.Relation.open(folder);
await compareWithFaiss((row) => relation.search(`like(#${row + 1}, noise)`), file);
relation.close();
for (const [label, words] of [
  ['all', '*'],
  ['a tenth', 'tenth3'],
  ['a thousandth', 'thousandth3'],
]) {
  const query = (row) => `${words} and like(#${row + 1})`;
  const open = await medianTime((row) => relation.search(query(row)));
  const once = await medianTime((row) => timed(program('qdb', 'search', folder, query(row))));
  const { megabytes } = weighed(program('qdb', 'search', folder, query(0)));
  const whole = `${once.toFixed(0)} ms and ${megabytes.toFixed(0)} MB as a whole process`;
  console.log(`The default blend over ${label} of the records: ${open.toFixed(0)} ms in an open relation, ${whole}`);
}
relation.close();
