// The peak memory of `qindex --memory` on pictures, over all its processes. It reads /proc, so it needs Linux.
import { spawn } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import sharp from 'sharp';
import { program, reportMemory, scratch, timed } from './support/measure.js';
import { filesOf, pictureRelation } from './support/pictures.js';

const CAMERA_FORMATS = [
  ['jpeg', { quality: 95 }],
  ['jpeg', { progressive: true }],
  ['png', { compressionLevel: 1 }],
  ['tiff', { compression: 'none' }],
  ['tiff', { compression: 'lzw' }],
];

async function cameraPictures(count) {
  const folder = scratch();
  const paths = [];
  for (const [at, original] of filesOf('met/images/*.jpg').slice(0, count).entries()) {
    const [format, options] = CAMERA_FORMATS[at % CAMERA_FORMATS.length];
    paths.push(join(folder, `${at}.${format}`));
    await sharp(original).resize(6000, 4000, { fit: 'fill' }).toFormat(format, options).toFile(paths.at(-1));
  }
  return paths;
}

/** Empty for a process that has ended. */
function procFile(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

/** Each process's own pages, and their common code once. PSS would also share that code with any other Node running. */
function megabytesOfFamily(pid) {
  const children = procFile(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  // Between fork and exec a child shows its parent's pages and command line.
  const started = children.filter((child) => procFile(child, 'cmdline') !== procFile(pid, 'cmdline'));
  const statuses = [pid, ...started].map((one) => procFile(one, 'status'));
  const sizes = (field) => statuses.map((status) => Number(status.match(`${field}:\\s*(\\d+)`)?.[1] ?? 0) / 1024);
  return sizes('RssAnon').reduce((sum, size) => sum + size) + Math.max(...sizes('RssFile'));
}

async function weighOnce(what, folder, count, limit) {
  rmSync(join(folder, '.qdb'), { recursive: true, force: true });
  const [command, ...args] = program('qindex', folder, ...(limit ? ['--memory', String(limit)] : []));
  const start = performance.now();
  const child = spawn(command, args, { stdio: 'inherit' });
  let peak = 0;
  while (child.exitCode === null && child.signalCode === null) {
    peak = Math.max(peak, megabytesOfFamily(child.pid));
    await setTimeout(5);
  }
  const seconds = (performance.now() - start) / 1000;
  const { features } = JSON.parse(timed(program('qdb', 'info', folder, '--format', 'json')).output).pictures;
  if (features.some(({ analysed }) => analysed !== count)) throw new Error(`${what}: not all were analysed`);
  reportMemory(`${what}, ${limit ? `--memory ${limit}` : 'no limit'}, in ${seconds.toFixed(1)} s`, peak, limit);
}

async function weigh(what, paths, limits) {
  const folder = pictureRelation(paths);
  for (const limit of [undefined, ...limits]) await weighOnce(what, folder, paths.length, limit);
}

await weigh('WANG', filesOf('wang/*.jpg'), [200, 600]);
const camera = await cameraPictures(20);
await weigh('20 pictures of 24 megapixels', camera, [200, 300, 600]);
const foreign = filesOf('formats/{heic/*,bmpsuite-good/*.bmp}');
await weigh('HEIC and BMP among them', [...foreign, ...camera.slice(0, 5)], [400, 600]);
