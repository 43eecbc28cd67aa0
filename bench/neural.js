// The feature neural against DINOv2-small in PyTorch: agreement, rate and quality.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relation } from '../dist/index.js';
import { cosine, inPyTorch, install, report, reportAgreement } from './support/learned.js';
import { program, reportRatio, timed } from './support/measure.js';
import {
  averagePrecision,
  COLLECTIONS,
  filesOf,
  meanScore,
  pictureRelation,
  withPictures,
} from './support/pictures.js';

install('neural');

const wang = filesOf(COLLECTIONS.wang.pattern);
const classes = wang.map(COLLECTIONS.wang.classOf);
const met = filesOf('met/images/*').slice(0, 50);
/** PyTorch gets only these records, to keep the run short. */
const fifth = [...wang.keys()].filter((at) => at % 5 === 0).map((at) => at + 1);

/** The mAP among the fifth, where `rank` orders them for one example. */
async function scoreOfFifth(rank) {
  let sum = 0;
  for (const id of fifth)
    sum += averagePrecision(await rank(id), id, (other) => classes[other - 1] === classes[id - 1]);
  return sum / fifth.length;
}

const { embeddings: metFloats } = inPyTorch({ feature: 'neural', paths: met });
await withPictures(met, 'neural', async (relation) => {
  await relation.index();
  await reportAgreement(relation, 'neural', metFloats, 0.999);
});

// Our time is that of the whole process. PyTorch's leaves out starting, loading and a first picture.
const folder = pictureRelation(wang, 'neural');
const ours = timed(program('qindex', folder)).ms / wang.length;
const { embeddings, seconds } = inPyTorch({ feature: 'neural', paths: fifth.map((id) => wang[id - 1]) });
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
