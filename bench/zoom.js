// How long a scan of 20,000 x 20,000 pixels takes to open in the web app, and to give its first tile at full size.
// The peer is sharp alone, reading the file once. Memory is read from /proc, so it needs Linux.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import sharp from 'sharp';
import { median, program, reportMemory, reportRatio } from './support/measure.js';
import { hugeScans, pictureRelation } from './support/pictures.js';

async function timeOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Of the worker that has taken the most. */
function peakMegabytes({ pid }) {
  const workers = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ');
  return (
    Math.max(...workers.map((one) => /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${one}/status`, 'utf8'))[1])) / 1024
  );
}

for await (const { format, path } of hugeScans()) {
  const relation = pictureRelation([path]);
  const [command, ...args] = program('qdb', 'serve', relation, '--port', '0', '--time-limit', '600');
  const server = spawn(command, args);
  try {
    const [url] = /http:\S+/.exec((await once(server.stdout, 'data'))[0]);
    const get = async (end) => {
      const answer = await fetch(`${url}api/relations/${basename(relation)}/records/1${end}`);
      if (!answer.ok) throw new Error(await answer.text());
      await answer.arrayBuffer();
    };
    const tile = (at) => timeOf(() => get(`/pictures/1/iiif/${512 * at},${512 * at},512,512/512,512/0/default.jpg`));
    await get('');
    const reading = await timeOf(() => sharp(path, { limitInputPixels: false }).resize(1600).toBuffer());
    reportRatio(`A ${format} scan opens`, await timeOf(() => get('/pictures/1?size=large')), reading);
    reportRatio('Its first tile', await tile(20), reading);
    const later = [];
    for (let at = 0; at < 20; at++) later.push(await tile(at));
    reportRatio('A later tile', median(later), reading);
    reportMemory('The largest worker', peakMegabytes(server), 512);
  } finally {
    server.kill();
  }
}
