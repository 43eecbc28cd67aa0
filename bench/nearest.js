// The exact nearest 20 of a million vectors, as a whole query through Relation, against FAISS; then words and a
// picture from the shell, against a small query. FAISS needs a Python with faiss-cpu: set PYTHON to name it.
import { spawn } from 'node:child_process';
import { randomFillSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { median, program, pythonPeer, reportRatio, root, scratch, timed, weighed } from './support/measure.js';
import { mixtures, vectorsOfViews } from './support/real-vectors.js';

const faiss = pythonPeer('faiss_nearest.py', 'faiss', 'faiss-cpu');
const RECORDS = 1_000_000;
const VIEWS = 25;
/** The sides take turns at this many queries. */
const TURN = 5;
const examples = (count) => Array.from({ length: count }, (_, at) => Math.floor(((at + 0.5) * RECORDS) / count));

/** A million files would take long to analyse, so vectors are put in the tables, which are not public. */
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

/** Each feature comes with the vector of a row. */
function plant(qdb, folder, vectorsOf) {
  const tables = new qdb.PictureTables(new qdb.DiskCache(folder, qdb.realFileSystem));
  const keys = BigUint64Array.from({ length: RECORDS }, (_, row) => qdb.keyOfText(String(row)));
  for (const [row, content] of keys.entries())
    tables.files.set(`${row}.jpg`, { content, stamp: 1n, size: 1, state: 'sound' });
  for (const [feature, vectorOf] of vectorsOf) {
    const table = tables.vectors(feature);
    for (const [row, key] of keys.entries()) table.add(key, vectorOf(row));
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
  const isSame = (a, b) => Math.abs(a - b) <= 1e-5 * b;
  // Which of several equally far rows come last is each side's own choice.
  const sure = rows.filter((_, rank) => !isSame(distances[rank], distances.at(-1)));
  return (
    distances.every((distance, rank) => isSame(hits[rank].distance, distance)) &&
    sure.every((row) => hits.some(({ id }) => id === row + 1))
  );
}

/** Gives a function that reports the ratio to one of the `indexes`. FAISS gets each byte times its factor. */
async function compareWithFaiss(ask, vectors, factors, indexes) {
  const file = join(scratch(), 'vectors');
  writeFileSync(file, vectors);
  const [python, script] = faiss;
  const peer = spawn(python, [script, file, JSON.stringify(factors), ...indexes], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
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
  return (what, side, target, choose = median) => {
    const [ours, theirs] = ['ours', side].map((name) => rounds.map((round) => round[name].ms));
    reportRatio(what, choose(ours), median(theirs), target);
  };
}

const afterPause = (times) => median(times.filter((_, at) => at % TURN === 0));
const ninthOfTen = (times) => times.toSorted((a, b) => a - b)[Math.floor(0.9 * times.length)];

const qdb = await loadInternals();
await qdb.loadHashing();
const folder = scratch();
const words = (row) => `tenth${row % 10} thousandth${row % 1000}${row === 0 ? ' rare' : ''}`;
const record = (row) => `%0 V ${row + 1}\nTitle: ${words(row)}\nImage: ${row}.jpg\n\n`;
writeFileSync(join(folder, 'Schema'), 'Title Image type image exclude\n');
writeFileSync(join(folder, 'Stable'), Array.from({ length: RECORDS }, (_, row) => record(row)).join(''));

const weights = qdb.defaultBlend(qdb.DEFAULT_FEATURES);
const blend = qdb.BUILT_IN_FEATURES.filter(({ name }) => weights.has(name));
const owners = blend.flatMap((feature) => Array(feature.bytes).fill(feature));
const blended = mixtures(await vectorsOfViews(blend, VIEWS), RECORDS);
const rowsOf = (vectors, start, bytes) => (row) => {
  const first = (row * vectors.length) / RECORDS + start;
  return vectors.subarray(first, first + bytes);
};
const partOf = (wanted, bytes) =>
  rowsOf(
    blended,
    owners.findIndex(({ name }) => name === wanted),
    bytes,
  );
// No feature has 256 bytes. Summaries say least of the texture, and the colours of the middle fill it up.
const [texture, colours] = [partOf('texture', 192), partOf('middle', 64)];
const real = Buffer.concat(Array.from({ length: RECORDS }, (_, row) => [texture(row), colours(row)]).flat());
const noise = randomFillSync(new Uint8Array(real.length));
const made = Object.entries({ real, noise }).map(([name, vectors]) => [
  { name, version: 1, bytes: 256, scale: 1 },
  rowsOf(vectors, 0, 256),
]);
qdb.BUILT_IN_FEATURES.push(...made.map(([feature]) => feature));
plant(qdb, folder, [...made, ...blend.map((feature) => [feature, partOf(feature.name, feature.bytes)])]);

const relation = await qdb.Relation.open(folder);
const by = (feature) => (row) => relation.search(`like(#${row + 1}${feature && `, ${feature}`})`);
const ones = Array(256).fill(1);
const ofReal = await compareWithFaiss(by('real'), real, ones, ['flatL1', 'flatL2', 'quantized']);
ofReal('The nearest 20 by 256 bytes / FAISS IndexFlat with L1, our metric', 'flatL1', 0.15);
ofReal('The same, for the first query after a pause', 'flatL1', undefined, afterPause);
ofReal('The same, for the slowest query but a tenth', 'flatL1', undefined, ninthOfTen);
ofReal('The nearest 20 / FAISS IndexFlat with L2, its default', 'flatL2', 0.25);
ofReal("The nearest 20 / FAISS's 8-bit scalar quantizer", 'quantized', 1);
relation.close();
const ofNoise = await compareWithFaiss(by('noise'), noise, ones, ['flatL1']);
ofNoise('The nearest 20 by 256 random bytes / FAISS with L1', 'flatL1');
relation.close();
const factors = owners.map(({ name, scale }) => weights.get(name) * scale);
const ofBlend = await compareWithFaiss(by(''), blended, factors, ['flatL1']);
ofBlend(`The nearest 20 by the default blend, ${factors.length} bytes / FAISS with L1`, 'flatL1', 0.15);

const SHELL_ROUNDS = 21;
for (const [label, words] of [
  ['all', '*'],
  ['a tenth', 'tenth3'],
  ['a thousandth', 'thousandth3'],
]) {
  const query = (row) => `${words} and like(#${row + 1})`;
  const open = await medianTime((row) => relation.search(query(row)));
  const racer = [process.execPath, join(root, 'bench/support/race-searches.js'), folder, 'rare'];
  const { small, whole } = JSON.parse(timed([...racer, ...examples(SHELL_ROUNDS).map(query)]).output);
  reportRatio(`The default blend over ${label} of the records, from the shell / a small query`, whole, small, 3.5);
  const { megabytes } = weighed(program('qdb', 'search', folder, query(0)));
  console.log(`  It peaks at ${megabytes.toFixed(0)} MB, and takes ${open.toFixed(0)} ms in an open relation`);
}
relation.close();
