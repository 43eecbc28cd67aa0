// The IIIF Consortium's own validator of the Image API. It is installed from PyPI into a scratch folder.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { serve } from '../web/server.js';

/** The validator expects a picture of ten by ten squares, and has their colours, column by column. */
const PRINT_COLOURS = `
import json
from iiif_validator.validator import ValidationInfo
open("colours.json", "w").write(json.dumps(ValidationInfo().colorInfo))`;

test('iiif-validator finds no fault at level 2, nor in mirroring', async () => {
  const cwd = scratch({ 'squares/Schema': 'Image type image\n', 'squares/Stable': 'Image: squares.png\n' });
  const [python, validator] = ['python', 'iiif-validate.py'].map((name) => join(cwd, 'venv/bin', name));
  execFileSync(process.env.PYTHON ?? 'python3', ['-m', 'venv', 'venv'], { cwd });
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', 'iiif-validator==1.0.5']);
  execFileSync(python, ['-c', PRINT_COLOURS], { cwd });
  const columns = JSON.parse(readFileSync(join(cwd, 'colours.json'), 'utf8'));
  const pixels = Uint8Array.from(columns.flatMap((_, y) => columns.flatMap((column) => column[y])));
  await sharp(pixels, { raw: { width: 10, height: 10, channels: 3 } })
    .resize(1000, 1000, { kernel: 'nearest' })
    .toFile(join(cwd, 'squares/squares.png'));

  const server = await serve(cwd, ['squares', '--public', '--share-iiif']);
  onTestFinished(() => server.stop());
  const place = ['-s', new URL(server.url).host, '-p', 'api/relations/squares/records/1/pictures/1', '-i', 'iiif'];
  for (const tests of [['--level=2'], ['--test=rot_mirror', '--test=rot_mirror_180']]) {
    const { status, stderr } = spawnSync(python, [validator, ...place, '--version=3.0', ...tests], {
      encoding: 'utf8',
    });
    expect([status, stderr], stderr).toEqual([0, expect.stringMatching(/Done \([1-9]\d* tests, 0 failures\)/)]);
  }
});
