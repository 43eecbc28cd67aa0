// The feature neural against DINOv2-small in PyTorch: agreement, rate and quality. It downloads the model into a
// scratch cache, and needs a Python with torch, transformers 5 and pillow: set PYTHON to name it.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Relation } from '../dist/index.js';
import { certificates, program, pythonPeer, reportRatio, scratch, timed } from './support/measure.js';
import {
  averagePrecision,
  COLLECTIONS,
  filesOf,
  meanScore,
  pictureRelation,
  withPictures,
} from './support/pictures.js';

const pytorch = pythonPeer('dinov2_reference.py', 'torch, PIL', 'torch transformers pillow');
const env = { ...process.env, ...certificates, XDG_CACHE_HOME: scratch() };
process.env.XDG_CACHE_HOME = env.XDG_CACHE_HOME;
timed(program('qdb', 'model', 'install'), { env });

const wang = filesOf(COLLECTIONS.wang.pattern);
const classes = wang.map(COLLECTIONS.wang.classOf);
const met = filesOf('met/images/*').slice(0, 50);
/** PyTorch gets only these records, to keep the run short. */
const fifth = [...wang.keys()].filter((at) => at % 5 === 0).map((at) => at + 1);

function inPyTorch(paths) {
  const input = JSON.stringify({ paths, threads: availableParallelism() });
  return JSON.parse(timed(pytorch, { env, input }).output);
}

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

function report(what, figure, digits, target, isMet = true) {
  console.log(`${what}: ${figure.toFixed(digits)}${target ? `; target ${target}` : ''}${isMet ? '' : ', MISSED'}`);
}

/** The mAP among the fifth, where `rank` orders them for one example. */
async function scoreOfFifth(rank) {
  let sum = 0;
  for (const id of fifth)
    sum += averagePrecision(await rank(id), id, (other) => classes[other - 1] === classes[id - 1]);
  return sum / fifth.length;
}

const { embeddings: metFloats } = inPyTorch(met);
await withPictures(met, 'neural', async (relation) => {
  await relation.index();
  const cosines = [];
  for (const [at, floats] of metFloats.entries()) {
    cosines.push(cosine(floats, (await relation.featureData(at + 1))[0].vectors.neural));
  }
  const least = Math.min(...cosines);
  report(
    `Least cosine of a stored vector with PyTorch's, ${cosines.length} Met paintings`,
    least,
    4,
    '0.999 or more',
    least >= 0.999,
  );
});

// Our time is that of the whole process. PyTorch's leaves out starting, loading and a first picture.
const folder = pictureRelation(wang, 'neural');
const ours = timed(program('qindex', folder)).ms / wang.length;
const { embeddings, seconds } = inPyTorch(fifth.map((id) => wang[id - 1]));
const theirs = (1000 * seconds) / fifth.length;
reportRatio('Time a picture / PyTorch', ours, theirs, 1);
console.log(`Pictures a second: ${(1000 / ours).toFixed(1)} against ${(1000 / theirs).toFixed(1)}`);

writeFileSync(join(folder, 'Schema'), 'Image type image exclude features "histogram middle texture edges neural"\n');
const relation = await Relation.open(folder);
const alone = await meanScore(relation, classes, averagePrecision, 'neural');
report('WANG mAP, neural', alone, 3, '0.8 or more', alone >= 0.8);
report('WANG mAP, default blend with neural', await meanScore(relation, classes, averagePrecision, ''), 3);

const floats = new Map(fifth.map((id, at) => [id, embeddings[at]]));
const exact = await scoreOfFifth((id) => {
  const cosines = new Map(fifth.map((other) => [other, cosine(floats.get(id), floats.get(other))]));
  return fifth.toSorted((a, b) => cosines.get(b) - cosines.get(a));
});
const stored = await scoreOfFifth(async (id) =>
  (await relation.keys(`like(#${id}, neural)`, { limit: Infinity })).toArray().filter((other) => floats.has(other)),
);
report(
  `mAP lost against PyTorch's floats, ${fifth.length} of WANG`,
  exact - stored,
  4,
  'under 0.01',
  exact - stored < 0.01,
);
relation.close();
