import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { exportRecords, Relation } from '../../src/index.js';
import { sample } from '../support/samples.js';
import { root, scratch, writeFiles } from '../support/scratch.js';

export const SAMPLES = ['flags', 'library'];

/** Flags stand in for the reader's own pictures. */
const PICTURES = {
  'photo.jpg': 'sweden',
  'sketch.png': 'ukraine',
  'm.png': 'estonia',
  'scans/1.tif': 'peru',
  'flower01.jpg': 'japan',
  'flower02.jpg': 'palau',
  'flower03.jpg': 'bangladesh',
  'Pictures/harbour/1.jpg': 'greece',
  'Pictures/harbour/2.jpg': 'finland',
  'paintings/front.jpg': 'botswana',
  'paintings/back.jpg': 'poland',
};

async function drawPictures() {
  const files = Object.entries(PICTURES).map(async ([name, flag]) => {
    const drawing = sharp(readFileSync(join(root, `relations/flags/pictures/${flag}.svg`)));
    return [name, await drawing.resize(400, 300, { fit: 'fill' }).toFormat(name.split('.').at(-1)).toBuffer()];
  });
  const drawn = Object.fromEntries(await Promise.all(files));
  const pages = [drawn['paintings/front.jpg'], drawn['paintings/back.jpg']];
  return {
    ...drawn,
    'album.tif': await sharp(pages, { join: { animated: true } })
      .tiff()
      .toBuffer(),
  };
}
const pictures = await drawPictures();

/**
 * What the manual takes its reader to have: the samples in `relations/`, the guide's example, the package, and the
 * files of `desk/`, all in a home folder of their own. `shell` runs a line there, or wherever `go` has led, with an
 * editor that quits without a change.
 */
export async function desk() {
  const cwd = scratch(pictures);
  cpSync(join(root, 'test/docs/desk'), cwd, { recursive: true });
  cpSync(join(root, 'docs/guide'), join(cwd, 'docs/guide'), { recursive: true });
  const paintings = await Relation.open(join(cwd, 'paintings'));
  const attributes = ['Accession', 'Title', 'Year', 'Contributor', 'Subject'];
  writeFiles(cwd, { 'catalog.xlsx': await buffer(exportRecords(paintings, 'xlsx', { attributes })) });
  paintings.close();
  for (const name of [...SAMPLES, 'gallery']) sample(name, join(cwd, 'relations'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/qdb'), 'junction');
  const PATH = [join(root, 'bin'), process.env.PATH].join(delimiter);
  const env = { PATH, HOME: cwd, QDDBDIRS: 'relations', EDITOR: 'true' };
  let here = cwd;
  return {
    go: (folder) => {
      here = resolve(here, folder.replace(/^~/, cwd));
    },
    read: (name) => readFileSync(join(here, name), 'utf8'),
    write: (name, text) => writeFiles(here, { [name]: text }),
    shell: (line, input = '') => spawnSync(line, { shell: true, cwd: here, env, input, encoding: 'utf8' }),
  };
}
