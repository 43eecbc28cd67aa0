// Analysing the WANG photographs with the default features, against sharp only decoding them to 128 pixels.
// Both sides are whole processes, on all cores.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { data, program, race, reportRatio, root, scratch, timed } from './support/measure.js';

const wang = join(data, 'wang');
const paths = readdirSync(wang)
  .filter((name) => name.endsWith('.jpg'))
  .map((name) => join(wang, name));

const DECODE = `
  const sharp = require('sharp');
  sharp.cache(false);
  const queue = JSON.parse(require('node:fs').readFileSync(0)).values();
  let decoded = 0;
  const lane = async () => {
    for (const path of queue) {
      await sharp(path).resize(128, 128, { fit: 'inside' }).raw().toBuffer();
      decoded++;
    }
  };
  Promise.all(Array.from({ length: ${2 * availableParallelism()} }, lane)).then(() => console.log(decoded));`;

const folder = scratch();
writeFileSync(join(folder, 'Schema'), 'Image type image\n');
writeFileSync(join(folder, 'Stable'), paths.map((path, at) => `%0 V ${at + 1}\nImage: ${path}\n`).join('\n'));

function checkCount(count) {
  if (count !== paths.length) throw new Error(`Only ${count} of ${paths.length} pictures were done`);
}

const { ours, theirs } = race(5, {
  ours() {
    rmSync(join(folder, '.qdb'), { recursive: true, force: true });
    const result = timed(program('qindex', folder));
    const { features } = JSON.parse(timed(program('qdb', 'info', folder, '--format', 'json')).output).pictures;
    for (const { analysed } of features) checkCount(analysed);
    return result;
  },
  theirs() {
    const env = { ...process.env, UV_THREADPOOL_SIZE: String(Math.max(4, availableParallelism())) };
    const result = timed([process.execPath, '-e', DECODE], { cwd: root, env, input: JSON.stringify(paths) });
    checkCount(Number(result.output));
    return result;
  },
});
reportRatio('Analysing WANG / sharp decoding it', ours, theirs, 1.6);
