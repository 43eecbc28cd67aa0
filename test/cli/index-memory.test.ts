import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { writeForeign } from '../../src/pictures/decode/foreign.js';
import { modelWith, newMachine, qdb } from '../pictures/neural/machine.js';
import { ground, png, scene, svg } from '../pictures/scenes.js';
import { root, run, scratch } from '../support/scratch.js';

const PLUGIN = `export default {
  name: 'corner', version: 1, side: 300,
  extract: ({ rgb, width }) => [width, ...rgb.subarray(0, 9)],
  distance: (a, b) => Math.abs(a[1] - b[1]) / 100,
};`;

function relationOf(features, files, records = Object.keys(files).map((name) => `Image: ${name}`)) {
  return scratch({
    ...files,
    Schema: `Image type image features "${features}"\nPart type region*`,
    Stable: records.map((lines, at) => `%0 V ${at + 1}\n${lines}\n`).join('\n'),
  });
}

/** Pictures that take each way through the decoder, and files that fail in each. */
async function mixedRelation() {
  const as = async (seed, format, options) =>
    sharp(await scene(seed))
      .toFormat(format, options)
      .toBuffer();
  const pictures = {
    'a.png': await scene(1),
    'b.jpg': await as(2, 'jpeg', { progressive: true }),
    'c.webp': await as(3, 'webp'),
    'd.bmp': await writeForeign(await scene(4), 'BMP3'),
    'e.svg': svg(ground('teal')),
    'large.tif': await sharp(await scene(5))
      .resize(2400)
      .tiff({ compression: 'none' })
      .toBuffer(),
    'cut.jpg': (await as(6, 'jpeg')).subarray(0, 300),
    'empty.png': '',
    'words.png': 'no picture',
  };
  const masks = {
    'mask.png': await png(`${ground('black')}<circle cx="99" cy="99" r="60" fill="white"/>`),
    'small-mask.png': await png(ground('white'), 20, 20),
  };
  return relationOf('histogram texture corner neural', { ...pictures, ...masks, 'corner.mjs': PLUGIN }, [
    ...[...Object.keys(pictures), 'gone.png'].map((name) => `Image: ${name}`),
    'Image: a.png\nPart: box 10,20,100,80\nPart: disc mask.png\nPart: misfit small-mask.png',
  ]);
}

/** Analyses from nothing, and gives all that came of it. */
function analysed(folder, ...flags) {
  rmSync(join(folder, '.qdb'), { recursive: true, force: true });
  const plugin = ['--plugin', join(folder, 'corner.mjs')];
  const { status, stderr } = run('qindex', [folder, ...plugin, ...flags]);
  const dump = (what) =>
    run('qdb', ['dump', folder, what, ...plugin])
      .stdout.trim()
      .split('\n')
      .slice(1);
  const [pictures, ...vectors] = ['pictures', 'histogram', 'texture', 'corner', 'neural'].map(dump);
  return { status, warnings: stderr.trim().split('\n').sort(), pictures, vectors };
}

async function installModel() {
  await newMachine({ runtime: true });
  expect((await qdb('model', 'install', modelWith())).status).toBe(0);
}

/** An environment in which the named child process runs `code` when it is given a `job`. */
function beforeWork(worker, code) {
  const script = `if (process.argv[1]?.endsWith('${worker}.worker.cjs')) process.on('message', ({ request: job }) => { ${code} });`;
  return { NODE_OPTIONS: `--require ${JSON.stringify(join(scratch({ 'hook.cjs': script }), 'hook.cjs'))}` };
}

test('--memory changes no result, and a limit that cannot hold adds only a warning', async () => {
  await installModel();
  const folder = await mixedRelation();
  const free = analysed(folder);
  expect(free.vectors.map((rows) => rows.length)).toEqual([9, 9, 9, 9]);
  expect(free.warnings).toHaveLength(5);
  expect(analysed(folder, '--memory', '2000')).toEqual(free);
  const tight = analysed(folder, '--memory', '1');
  expect(tight.warnings).toContainEqual(expect.stringMatching(/^Analysis took about \d+ MB .* than the 1 MB allowed/));
  expect({ ...tight, warnings: tight.warnings.filter((line) => !/\b1 MB\b/.test(line)) }).toEqual(free);
});

test('a picture whose decoder dies is tried once more, and then costs only itself', async () => {
  const folder = relationOf('histogram', { 'unlucky.png': await scene(1), 'deadly.png': await scene(2) });
  const died = JSON.stringify(join(folder, 'died'));
  const env = beforeWork(
    'decode',
    `const fs = require('fs');
     if (job.name.includes('unlucky') && fs.existsSync(${died})) return;
     if (job.name.includes('unlucky')) fs.writeFileSync(${died}, '');
     process.kill(process.pid, 'SIGKILL');`,
  );
  expect(run('qindex', [folder, '--memory', '2000'], { env })).toMatchObject({
    status: 0,
    stderr: 'deadly.png: the picture cannot be analysed (its process ended with SIGKILL)\n',
  });
  expect(existsSync(join(folder, 'died'))).toBe(true);
  expect(run('qdb', ['dump', folder, 'pictures']).stdout).toContain('unlucky.png\tsound');
});

test.each([
  ['decode', 'SIGINT'],
  ['decode', 'SIGKILL'],
  ['embed', 'SIGKILL'],
])('a busy process to %s ends with a parent that gets %s', async (worker, signal) => {
  await installModel();
  const folder = relationOf('neural', { 'a.png': await scene(1) });
  const note = join(folder, 'pid');
  const env = beforeWork(worker, `require('fs').writeFileSync(${JSON.stringify(note)}, '' + process.pid); for (;;);`);
  const parent = spawn(process.execPath, [join(root, 'bin/qindex'), folder, '--memory', '2000'], {
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void parent.kill());
  const patience = { timeout: 30_000 };
  await expect.poll(() => readFileSync(note, 'utf8'), patience).not.toBe('');
  const pid = readFileSync(note, 'utf8');
  // A process that has ended stays listed, as Z, until the system reaps it.
  const isRunning = () => /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim());
  onTestFinished(() => void (isRunning() && process.kill(Number(pid), 'SIGKILL')));
  expect(isRunning()).toBe(true);
  parent.kill(signal);
  await expect.poll(isRunning, patience).toBe(false);
});
