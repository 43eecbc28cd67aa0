// Picture collections with right answers, and the scores of searches on them, all through the public library.
import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import glob from 'fast-glob';
import sharp from 'sharp';
import { Relation } from '../../dist/index.js';
import { data, scratch } from './measure.js';

export const filesOf = (pattern) => glob.sync(pattern, { cwd: data, absolute: true }).sort();

/** The folder of a relation in which record n has the nth picture. */
export function pictureRelation(paths, features) {
  const folder = scratch();
  writeFileSync(join(folder, 'Schema'), `Image type image exclude${features ? ` features "${features}"` : ''}\n`);
  writeFileSync(join(folder, 'Stable'), paths.map((path, at) => `%0 V ${at + 1}\nImage: ${path}\n`).join('\n'));
  return folder;
}

export async function withPictures(paths, features, use) {
  const relation = await Relation.open(pictureRelation(paths, features));
  try {
    return await use(relation);
  } finally {
    relation.close();
  }
}

export const COLLECTIONS = {
  wang: { pattern: 'wang/*.jpg', classOf: (path) => Math.floor(Number.parseInt(basename(path), 10) / 100) },
  kthTips: { pattern: 'kth-tips/*/*.png', classOf: dirname },
  mpeg7: { pattern: 'mpeg7/*.png', classOf: (path) => basename(path).replace(/-[^-]*$/, '') },
};

/** Over the whole ranking, without the example itself. */
export function averagePrecision(ranking, example, isRight) {
  let right = 0;
  let sum = 0;
  for (const [above, id] of ranking.filter((one) => one !== example).entries()) {
    if (isRight(id)) sum += ++right / (above + 1);
  }
  return sum / right;
}

/** How many of the 20 of its class are among the first 40. */
export const bullsEye = (ranking, _example, isRight) => ranking.slice(0, 40).filter(isRight).length / 20;

/** The mean score of `like` with each record as the example; the feature '' is the default blend. */
export async function meanScore(relation, classes, score, feature) {
  let sum = 0;
  for (let id = 1; id <= classes.length; id++) {
    const ranking = (await relation.keys(`like(#${id}${feature && `, ${feature}`})`, { limit: Infinity })).toArray();
    if (ranking.length !== classes.length) throw new Error(`Only ${ranking.length} of ${classes.length} were ranked`);
    sum += score(ranking, id, (other) => classes[other - 1] === classes[id - 1]);
  }
  return sum / classes.length;
}

/** That score on a collection, for each feature. */
export function meanScores({ pattern, classOf }, score, features) {
  const paths = filesOf(pattern);
  return withPictures(paths, features.includes('') ? undefined : features.join(' '), async (relation) => {
    const means = [];
    for (const feature of features) means.push(await meanScore(relation, paths.map(classOf), score, feature));
    return means;
  });
}

const SCAN_FORMATS = {
  jpeg: { optimiseCoding: false },
  png: { compressionLevel: 1 },
  tiff: { compression: 'deflate' },
};

/** A painting at 20,000 x 20,000 pixels, in each format that is read a few rows at a time. */
export async function* hugeScans() {
  for (const [format, options] of Object.entries(SCAN_FORMATS)) {
    const path = join(scratch(), `scan.${format}`);
    const scan = sharp(filesOf('met/images/*.jpg')[0]).resize(20_000, 20_000, { fit: 'fill', kernel: 'nearest' });
    await scan.toFormat(format, options).toFile(path);
    yield { format, path };
  }
}
