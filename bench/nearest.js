// The exact nearest 20 of a million vectors of 256 bytes, as a whole query through Relation, against FAISS; then
// words and pictures over a million analysed records. FAISS needs a Python with faiss-cpu: set PYTHON to name it.
import { randomFillSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { median, program, pythonPeer, reportRatio, root, scratch, timed, weighed } from './support/measure.js';

const faiss = pythonPeer('faiss_nearest.py', 'faiss', 'faiss-cpu');
const RECORDS = 1_000_000;
const WIDTH = 256;
const EXAMPLES = Array.from({ length: 11 }, (_, at) => Math.floor(((at + 0.5) * RECORDS) / 11));

/** A million files would take long to analyse, so random vectors are put in the tables, which are not public. */
async function loadInternals() {
  const outfile = join(root, 'node_modules/.cache/qdb/nearest.mjs');
  const modules = [
    'index',
    'pictures/features/catalog',
    'pictures/tables/picture-tables',
    'pictures/tables/file-table',
    'store/cache',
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
  const tables = new qdb.PictureTables(new qdb.Cache(folder, qdb.realFileSystem));
  const keys = BigUint64Array.from({ length: RECORDS }, (_, row) => qdb.keyOfText(String(row)));
  for (const [row, content] of keys.entries())
    tables.files.set(`${row}.jpg`, { content, stamp: 1n, size: 1, state: 'sound' });
  for (const [feature, make] of vectorsOf) {
    const [table, vectors, { bytes }] = [tables.vectors(feature), make(), feature];
    for (const [row, key] of keys.entries()) table.add(key, vectors.subarray(row * bytes, (row + 1) * bytes));
    table.save();
  }
  tables.save();
  tables.close();
}

/** The median time over the examples, after a first pass that brings the tables into memory. */
async function time(ask) {
  for (const row of EXAMPLES.slice(0, 3)) await ask(row);
  const times = [];
  const answers = [];
  for (const row of EXAMPLES) {
    const start = performance.now();
    answers.push(await ask(row));
    times.push(performance.now() - start);
  }
  return { ms: median(times), answers };
}

function compareWithFaiss(ours, file) {
  const { flatL1, flatL2, quantized } = JSON.parse(timed([...faiss, file, WIDTH, ...EXAMPLES]).output);
  for (const [at, hits] of ours.answers.entries()) {
    const { rows, distances } = flatL1.answers[at];
    // Which of several equally far rows come last is each side's own choice.
    const sure = rows.filter((_, rank) => distances[rank] < distances.at(-1));
    const agree =
      hits.map((hit) => hit.distance).join() === distances.join() &&
      sure.every((row) => hits.some(({ id }) => id === row + 1));
    if (!agree) throw new Error(`FAISS finds other neighbours of row ${EXAMPLES[at]}`);
  }
  reportRatio('The nearest 20 / FAISS IndexFlat with L1, our metric', ours.ms, flatL1.ms, 0.25);
  reportRatio('The nearest 20 / FAISS IndexFlat with L2, its default', ours.ms, flatL2.ms, 0.25);
  reportRatio("The nearest 20 / FAISS's 8-bit scalar quantizer", ours.ms, quantized.ms, 1);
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
const ours = await time((row) => relation.search(`like(#${row + 1}, noise)`));
relation.close();
for (const [label, words] of [
  ['all', '*'],
  ['a tenth', 'tenth3'],
  ['a thousandth', 'thousandth3'],
]) {
  const query = (row) => `${words} and like(#${row + 1})`;
  const open = await time((row) => relation.search(query(row)));
  const once = await time((row) => timed(program('qdb', 'search', folder, query(row))));
  const { megabytes } = weighed(program('qdb', 'search', folder, query(0)));
  const whole = `${once.ms.toFixed(0)} ms and ${megabytes.toFixed(0)} MB as a whole process`;
  console.log(`The default blend over ${label} of the records: ${open.ms.toFixed(0)} ms in an open relation, ${whole}`);
}
relation.close();
compareWithFaiss(ours, file);
