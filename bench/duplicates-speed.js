// Grouping 100,000 analysed pictures, against analysing 10,000 of them with the default features: whole processes.
// The pictures are small, which favours the analysis. Making them takes minutes; an argument gives another number.
import { join } from 'node:path';
import sharp from 'sharp';
import { program, reportRatio, scratch, timed, weighed } from './support/measure.js';
import { filesOf, pictureRelation } from './support/pictures.js';

const COUNT = Number(process.argv[2] ?? 100_000);
const [SOURCE, WIDTH, HEIGHT] = [256, 128, 96];
/** Every so many pictures, one is a mirrored copy of the one before. */
const COPY_EVERY = 100;

let state = 1;
function random(below) {
  state = (state * 48271) % 2147483647;
  return state % below;
}

const sources = [];
for (const path of filesOf('wang/*.jpg')) sources.push(await sharp(path).resize(SOURCE, SOURCE).raw().toBuffer());

/** Cuts from two photographs, laid over each other. */
function doubleExposure() {
  const pixels = new Uint8Array(3 * WIDTH * HEIGHT);
  for (let layer = 0; layer < 2; layer++) {
    const source = sources[random(sources.length)];
    const corner = random(SOURCE - HEIGHT) * SOURCE + random(SOURCE - WIDTH);
    for (let y = 0, to = 0; y < HEIGHT; y++) {
      for (let from = 3 * (corner + y * SOURCE), end = from + 3 * WIDTH; from < end; from++)
        pixels[to++] += source[from] >> 1;
    }
  }
  return sharp(pixels, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } });
}

const folder = scratch();
const paths = Array.from({ length: COUNT }, (_, at) => join(folder, `${at}.jpg`));
for (let first = 0; first < COUNT; first += COPY_EVERY) {
  const batch = paths.slice(first, first + COPY_EVERY);
  await Promise.all(batch.slice(0, -1).map((path) => doubleExposure().toFile(path)));
  await sharp(batch.at(-2)).flop().toFile(batch.at(-1));
}

const all = pictureRelation(paths, 'fingerprint');
timed(program('qdb', 'index', all));
const analysing = timed(program('qdb', 'index', pictureRelation(paths.slice(0, COUNT / 10))));
const grouping = weighed(program('qdb', 'duplicates', all, '--format', 'numbers'));
const groups = grouping.output.split('\n').map((line) => line.split(' ').map(Number));
const found = groups.flatMap((ids) => ids.filter((id) => id % COPY_EVERY === 0 && ids.includes(id - 1))).length;
if (found < (0.95 * COUNT) / COPY_EVERY) throw new Error(`Only ${found} of the copies were found`);
reportRatio(`Grouping ${COUNT} pictures / analysing ${COUNT / 10}`, grouping.ms, analysing.ms, 1);
console.log(`  ${found} of ${COUNT / COPY_EVERY} copies found, in ${grouping.megabytes.toFixed(0)} MB`);
