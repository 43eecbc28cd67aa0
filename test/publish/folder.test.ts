import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { hostWarnings } from '../../src/publish/advice.js';
import { SiteFolder } from '../../src/publish/site-folder.js';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { contentsOf, pathsHolding, pathsIn, publish } from './support.js';

const picture = (background) =>
  sharp({ create: { width: 900, height: 600, channels: 3, background } })
    .jpeg()
    .toBuffer();

async function gifts(
  schema = 'Public = "Status=shown"\nTitle Image type image Deed type file Status access "private"',
) {
  return scratch({
    'gifts/Schema': `${schema}\n`,
    'gifts/Stable': [
      'Title: Blue jug\nImage: jug.jpg\nDeed: the deed.txt\nStatus: shown\n',
      'Title: Quince bowl\nImage: bowl.jpg\nStatus: shown\n',
      'Title: Unfinished\nStatus: draft\n',
    ].join('\n'),
    'gifts/jug.jpg': await picture('blue'),
    'gifts/bowl.jpg': await picture('yellow'),
    'gifts/the deed.txt': 'Given freely',
  });
}

const UNFINISHED = 'UNFINISHED-do-not-upload.txt';
const picturesIn = (site) => pathsIn(site).filter((path) => path.startsWith('pictures/'));

test('publishing again writes only what changed, removes what is now private, and keeps what is the owner’s', async () => {
  const folder = await gifts();
  const site = join(folder, 'site');
  const { stdout, stderr } = publish(folder, 'gifts', '-o', 'site');
  expect(stdout).toContain('gifts: 2 records. Left out: 1 record outside Public; the attribute Status.');
  expect(stderr).toContain('1 document left out');
  expect(pathsHolding(site, 'Given freely')).toEqual([]);
  expect(picturesIn(site)).toHaveLength(4);

  const own = { CNAME: 'example.org', 'about/us.html': 'Us', '.git/HEAD': 'ref' };
  writeFiles(site, own);
  const stamps = () => new Map(pathsIn(site).map((path) => [path, statSync(join(site, path)).mtimeMs]));
  const [before, contents] = [stamps(), contentsOf(site)];
  expect(publish(folder, 'gifts', '-o', 'site').stdout).toContain('0 written, 0 removed');
  expect(stamps()).toEqual(before);

  expect(pathsHolding(site, 'Quince')).not.toEqual([]);
  expect(run('qdb', ['set', 'gifts', 'quince', 'Status=draft'], { cwd: folder }).status).toBe(0);
  publish(folder, 'gifts', '-o', 'site');
  expect([...pathsHolding(site, 'Quince'), ...pathsHolding(site, 'quince')]).toEqual([]);
  expect(picturesIn(site)).toHaveLength(2);
  const [after, now] = [stamps(), contentsOf(site)];
  for (const [path, bytes] of now) {
    if (contents.get(path)?.equals(bytes)) expect(after.get(path), path).toBe(before.get(path));
    // A piece never changes under its name, which is what keeps old and new apart.
    else if (/\.(bin|webp)$/.test(path)) expect(contents.has(path), path).toBe(false);
  }
  for (const [path, text] of Object.entries(own)) expect(readFileSync(join(site, path), 'utf8')).toBe(text);
}, 120_000);

test('a run that fails says that the site may hold what has become private', async () => {
  const folder = await gifts();
  const site = join(folder, 'site');
  const failing = (...more) => run('qdb', ['publish', 'gifts', '-o', 'site', ...more], { cwd: folder }).stderr;
  const warning = 'site is not up to date, and may hold what has become private';
  publish(folder, 'gifts', '-o', 'site');
  run('qdb', ['set', 'gifts', 'quince', 'Status=draft'], { cwd: folder });
  expect(failing('--dc', 'title=Titel')).toContain(warning);
  expect(pathsIn(site)).toContain(UNFINISHED);
  expect(publish(folder, 'gifts', '-o', 'site').stderr).not.toContain(warning);
  expect([...pathsHolding(site, 'Quince'), ...pathsHolding(site, UNFINISHED)]).toEqual([]);
  writeFiles(folder, { 'gifts/Schema': 'Title access "privat"\n' });
  expect(failing()).toContain(warning);
}, 120_000);

test('nothing is left of a picture that was replaced under its name', async () => {
  const folder = await gifts();
  publish(folder, 'gifts', '-o', 'site');
  writeFiles(folder, { 'gifts/jug.jpg': await picture('black') });
  publish(folder, 'gifts', '-o', 'site');
  rmSync(join(folder, 'gifts/.qdb'), { recursive: true });
  expect(publish(folder, 'gifts', '-o', 'site').stdout).toContain('0 written, 0 removed');
}, 120_000);

test('a site inside its relation is passed over by --relink and by imports, and a picture among its documents is told of', async () => {
  const folder = await gifts();
  const qdb = (...words) => run('qdb', words, { cwd: folder });
  writeFiles(folder, { 'gifts/deed.jpg': await picture('white') });
  qdb('set', 'gifts', 'jug', 'Deed=deed.jpg');
  qdb('index', 'gifts');
  const { stderr } = publish(folder, 'gifts', '-o', 'gifts/site', '--documents');
  expect(stderr).toContain('--documents has copied 1 picture at full size and with any tags, such as GPS: deed.jpg.');
  rmSync(join(folder, 'gifts/deed.jpg'));
  qdb('check', 'gifts', '--relink');
  expect(qdb('search', 'gifts', 'jug').stdout).toContain('Deed: deed.jpg');
  const imported = qdb('import', 'photos', '.');
  expect(imported.stdout + imported.stderr).toContain(`Passed over ${join('gifts', 'site')}`);
  expect(qdb('search', 'photos', '--count').stdout).toBe('2\n');
}, 120_000);

test('pictures come at the chosen size, and documents on request', async () => {
  const folder = await gifts();
  const site = join(folder, 'site');
  publish(folder, 'gifts', '-o', 'site', '--picture-size', '300', '--documents');
  const sizes = await Promise.all(picturesIn(site).map((path) => sharp(join(site, path)).metadata()));
  expect(sizes.map(({ width }) => width)).toEqual([300, 300]);
  expect(pathsHolding(site, 'Given freely')).toEqual([expect.stringMatching(/^documents\/\w+\/the-deed.txt$/)]);
  publish(folder, 'gifts', '-o', 'site', '--picture-size', '300');
  expect(existsSync(join(site, 'documents'))).toBe(false);
}, 120_000);

test('it warns of names that sound private while nothing is, and of a link whose relation is not published', () => {
  const folder = scratch({
    'works/Schema': 'Title InsuranceValue Donor ( Name HomeAddress ) Valley Maker type link "people" by "Name"\n',
    'works/Stable': 'Title: Jug\nMaker: Ann Vale\n',
    'people/Schema': 'Name unique\n',
    'people/Stable': 'Name: Ann Vale\n',
  });
  const { stdout, stderr } = publish(folder, 'works', '-o', 'site');
  expect(stdout).toContain('works: 1 record. Left out: the attribute Maker.');
  expect(stderr).toContain('nothing is marked private, so the site shows InsuranceValue, Donor, Donor.HomeAddress.');
  expect(stderr).toContain('the link Maker is left out. It needs people to be published too');
  expect(pathsHolding(join(folder, 'site'), 'Ann Vale')).toEqual([]);
}, 60_000);

test.each([
  ['notes', 'was not made by "qdb publish", and holds "plan.txt"'],
  ['notes/plan.txt', 'is a file'],
  ['art', 'was not made by "qdb publish"'],
  ['old', 'holds the relation'],
  ['shared', 'which would go online with all that is private in it. Move that out'],
  ['art/Changes', 'keeps its "Changes"'],
  ['art/.qdb/site', 'keeps its ".qdb"'],
])('it refuses the folder %s, and leaves all as it was', (output, message) => {
  const relation = (name) => ({ [`${name}/Schema`]: 'Title\n', [`${name}/Stable`]: 'Title: Jug\n' });
  const folder = scratch({
    'notes/plan.txt': 'Mine',
    'old/.qdb-site': 'data\n',
    ...relation('art'),
    ...relation('old/data'),
    'shared/.qdb-site': 'data\n',
    ...relation('shared/office/donors'),
  });
  const visible = () => pathsIn(folder).filter((path) => !path.includes('.qdb/'));
  const before = visible();
  const { status, stderr } = run('qdb', ['publish', 'art', 'old/data', '-o', output], { cwd: folder });
  expect(status).not.toBe(0);
  expect(stderr).toContain(message);
  expect(visible()).toEqual(before);
});

test('what a run that was cut off has left goes with the next, and nothing outside the site is touched', () => {
  const home = scratch({ 'elsewhere/keep.txt': 'Mine' });
  const site = mkdirSync(join(home, 'site'), { recursive: true });
  new SiteFolder(site, []).put('records/7.html', 'Private by now');
  symlinkSync(join(home, 'elsewhere'), join(site, 'records/linked'), 'junction');
  writeFiles(site, { '.qdb-site': 'records\n..\n../elsewhere\n', 'mine.html': 'Mine' });

  expect(pathsIn(site)).toContain(UNFINISHED);

  const folder = new SiteFolder(site, []);
  expect(() => folder.put('mine.html', 'Ours')).toThrow('which is yours');
  folder.put('records/linked/keep.txt', 'Ours');
  expect(folder.finish()).toMatchObject({ written: 1, removed: 1 });
  expect(pathsIn(site)).toEqual(['.qdb-site', 'mine.html', 'records/linked/keep.txt']);
  expect(readdirSync(join(home, 'elsewhere'))).toEqual(['keep.txt']);
  expect(readFileSync(join(home, 'elsewhere/keep.txt'), 'utf8')).toBe('Mine');
});

test('it names the free hosts that would not take a site', () => {
  const small = { files: 20_000, bytes: 1e9, largest: { path: 'a.pdf', bytes: 1e6 } };
  expect(hostWarnings(small)).toEqual([]);
  expect(hostWarnings({ ...small, files: 20_001 })).toEqual([expect.stringMatching(/Cloudflare.*20,000 files/)]);
  expect(hostWarnings({ ...small, bytes: 2e9 })).toEqual([expect.stringMatching(/GitHub.*1 GiB/)]);
  expect(hostWarnings({ ...small, largest: { path: 'a.pdf', bytes: 2e8 } })).toHaveLength(2);
});

test('thousands of pages are all there afterwards, and one that cannot be written is told of', async () => {
  const site = join(scratch({}), 'site');
  const textOf = (at) => `${at} é`.repeat(400);
  async function* pages(folder, after = () => {}) {
    for (let at = 0; at < 1500; at++) {
      yield [`${folder}/${at}.html`, textOf(at)];
      after(at);
    }
  }
  const folder = new SiteFolder(site, []);
  await folder.putAll(pages('records'));
  const read = (at) => readFileSync(join(site, `records/${at}.html`), 'utf8');
  expect([...Array(1500).keys()].filter((at) => read(at) !== textOf(at))).toEqual([]);
  const getInTheWay = (at) => at === 5 && mkdirSync(join(site, 'more/5.html'));
  await expect(folder.putAll(pages('more', getInTheWay))).rejects.toThrow(/Cannot write .*5\.html.*publish again/);
});
