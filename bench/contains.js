// `contains:` among WANG and the Met, beside OpenCV's SIFT with each of its two matchers; then among a tenth of them.
// Times are the processor's, in an open relation. It needs a Python with opencv-python-headless: set PYTHON to name it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { photographs } from './support/copies.js';
import { cpuTime, cutDetails, findDetails, scoreOf } from './support/details.js';
import { pythonPeer, reportRatio, scratch, timed } from './support/measure.js';
import { withPictures } from './support/pictures.js';

/** The constants of the check were chosen with the seed 1. */
const SEED = Number(process.env.SEED ?? 2);
const DETAILS = 300;
const WARM_UP = 10;

const peer = pythonPeer('sift_matcher.py', 'cv2', 'opencv-python-headless');

function measure(paths, details) {
  return withPictures(paths, 'average', async (relation) => {
    const start = cpuTime();
    await findDetails(relation, details.slice(0, 1));
    const analysisMs = (cpuTime() - start) / paths.length;
    await findDetails(relation, details.slice(0, WARM_UP));
    return { analysisMs, ...(await findDetails(relation, details)) };
  });
}

const pictures = photographs();
const details = await cutDetails(pictures, DETAILS, SEED);
const ours = await measure(pictures, details);
const tenth = pictures.filter((_, at) => at % 10 === 0);
const fewer = await measure(tenth, await cutDetails(tenth, DETAILS / 3, SEED));

const folder = scratch();
const files = details.map((_, at) => join(folder, `${at}.jpg`));
for (const [at, { bytes }] of details.entries()) writeFileSync(files[at], bytes);
const sift = JSON.parse(timed(peer, { input: JSON.stringify({ pictures, details: files }) }).output);
const theirs = scoreOf(details, sift.hits);

const shown = ({ first, falseHits }) =>
  `source first for ${(100 * first).toFixed(1)}%, ${(100 * falseHits).toFixed(1)} false hits in 100`;
const isMissed = ours.first < Math.max(0.95, theirs.first - 0.02) || ours.falseHits > 0.03;
console.log(`${DETAILS} details among ${pictures.length} pictures: ${shown(ours)}${isMissed ? ', MISSED' : ''}`);
console.log(`SIFT with FLANN: ${shown(theirs)}`);
reportRatio('a query, against SIFT with the brute-force matcher', ours.ms, sift.bruteMs, 0.2);
reportRatio('a query, against SIFT with one FLANN index of all pictures, in memory', ours.ms, sift.flannMs, 0.2);
reportRatio('a query over ten times the pictures', ours.ms, fewer.ms, 3);
reportRatio('analysing a picture, against SIFT', ours.analysisMs, sift.analysisMs);
