// What try-windows has Windows' Node run, in a folder where qdb is installed. Every command goes through cmd.exe.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { get } from 'node:http';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { exportRecords, Relation } from 'qdb';
import sharp from 'sharp';

assert.equal(process.platform, 'win32');
const installed = resolve('node_modules/qdb');
const readme = /## Five minutes.*?\n## /s.exec(fs.readFileSync('README.md', 'utf8'))[0];
process.env.PATH = [resolve('node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(';');
// npm's launchers end with a jump to nowhere, after which Windows' cmd finishes the line, and Wine's does not.
for (const launcher of fs.readdirSync('node_modules/.bin').map((name) => join('node_modules/.bin', name))) {
  fs.writeFileSync(launcher, fs.readFileSync(launcher, 'utf8').replace(/^endLocal & goto .*? title \S+ & /m, ''));
}
fs.mkdirSync('my collection');
process.chdir('my collection');

const textOf = (file) => fs.readFileSync(file, 'utf8');

/** Runs a command line, and gives all that it printed. */
function cmd(line, expectedStatus = 0, env = {}) {
  const { status, stdout, stderr } = spawnSync(line, {
    shell: true,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  console.log(`> ${line}\n${stdout}${stderr}`);
  assert.equal(status, expectedStatus);
  return stdout + stderr;
}

/** Starts a program that goes on running, and waits until it has printed something. */
async function start(args, input = '') {
  const child = spawn(process.execPath, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  child.stdin.write(input);
  const [printed] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit').then(() => assert.fail(args))]);
  return { child, printed: String(printed) };
}

async function makeCollection() {
  const titles = [
    'Title,Artist,Year',
    'Quay,Turner,1845',
    'Café,Turner,1835',
    'Mill,Constable,1835',
    'Dawn,Turner,1810',
  ];
  fs.writeFileSync('source.csv', titles.join('\r\n'));
  cmd('qdb import source source.csv');
  const source = await Relation.open('source');
  await fs.promises.writeFile('catalog.xlsx', exportRecords(source, 'xlsx', { attributes: titles[0].split(',') }));
  source.close();
  const harbour = join(homedir(), 'Pictures', 'harbour');
  fs.mkdirSync(harbour, { recursive: true });
  for (const [at, background] of ['red', 'blue', 'firebrick'].entries()) {
    const picture = sharp({ create: { width: 400, height: 300, channels: 3, background } });
    await picture.toFile(join(harbour, `${at + 1}-${background}.jpg`));
  }
}

async function assertSheet(file) {
  assert.equal((await sharp(fs.readFileSync(file)).metadata()).format, 'png');
}

let server;
/** Under Wine, Node's fetch cannot connect, but this can. */
const ask = async (path) => text((await once(get(server.url + path, { agent: false }), 'response'))[0]);
const served = async (query) => JSON.parse(await ask(`api/relations/catalog/search?q=${query}`)).total;

/** One for each command of the README, in its order. */
const CHECKS = [
  (printed) => assert.match(printed, /4 records/),
  () => assert.match(textOf('photos/Stable'), /^Image: [^\\]*Pictures\/harbour\/1-red\.jpg$/m),
  (printed) => assert.deepEqual(printed.match(/Quay|Café|Mill|Dawn/g), ['Café', 'Quay']),
  (printed) => assert.match(printed, /1835\s+2|2\s+1835/),
  (printed) => assert.match(printed, /1-red.*3-firebrick.*2-blue/s) ?? assertSheet('similar.png'),
  (printed) => assert.equal(/\d-\w+\.jpg/.exec(printed)[0], '2-blue.jpg') ?? assertSheet('blue.png'),
  () => assert.match(textOf('catalog/Changes/1'), /Title: Harbour at Night/),
  () => assert.match(textOf('catalog/Stable'), /Title: Harbour at Night/),
  (printed) => assert.equal(printed, ''),
  () => assert.equal(textOf('photos.html').match(/data:image/g).length, 3),
  async () => {
    assert.match(await ask(''), /<script/);
    assert.equal(await served('night'), 1);
  },
  () => assert.deepEqual(Object.keys(JSON.parse(textOf('site/data/root.json')).relations), ['catalog', 'photos']),
];

async function fiveMinutes() {
  // cmd has no comments at the end of a line.
  const lines = readme.match(/(?<=^ {4})qdb .*/gm).map((line) => line.replace(/ +# .*/, ''));
  assert.equal(lines.length, CHECKS.length);
  for (const [at, line] of lines.entries()) {
    if (line.startsWith('qdb serve')) {
      // Not through cmd, which would be ended in the server's place; and on a free port.
      server = await start([join(installed, 'bin/qdb'), ...line.split(' ').slice(1), '--port', '0']);
      server.url = /http:\S+/.exec(server.printed)[0];
    }
    await CHECKS[at](line.startsWith('qdb serve') ? server.printed : cmd(line));
  }
}

async function writesBesideReaders() {
  const qs = await start([join(installed, 'bin/qs'), 'catalog', '--format', 'numbers'], 'turner\n');
  cmd('qdb set catalog "#3" Artist=Turner');
  cmd('qdb stab catalog');
  cmd('qdb index catalog --full');
  cmd('qdb index photos --full');
  cmd('qdb delete catalog "#4" --yes');
  cmd('qdb sql catalog -e "update catalog set Year = 1900 where Year = 1845"');
  fs.writeFileSync('editor.cjs', "const fs = require('fs'); fs.appendFileSync(process.argv[2], 'Title: Typed\\r\\n');");
  cmd('qadd catalog', 0, { EDITOR: 'node editor.cjs' });
  cmd('qstab catalog');
  qs.child.stdin.end('turner or typed\n');
  assert.equal(String((await once(qs.child.stdout, 'data'))[0]).trim(), '1 2 3 5');
  assert.equal(await served('Year:1900'), 1);
  for (const _ of ['new', 'replaced']) cmd('qdb export catalog -o all.csv');
  assert.match(textOf('all.csv'), /Harbour at Night,Turner,1900/);
  assert.match(cmd('qdb export catalog --format csv -o CATALOG\\stable', 2), /the relation's own text/);
}

function heldFile() {
  cmd('qdb set catalog "#2" Year=1836');
  const descriptor = fs.openSync('catalog/Stable', 'r');
  assert.match(cmd('qdb stab catalog', 1), /Stable is in use.*Nothing was changed\. Close the program/);
  fs.closeSync(descriptor);
  cmd('qdb stab catalog');
  assert.match(textOf('catalog/Stable'), /Year: 1836/);
}

async function lock() {
  const hold = `const relation = await (await import('qdb')).Relation.open('catalog');
    await relation.transaction(() => new Promise(() => console.log('holding', process.stdin.resume() && '')));`;
  const holder = await start(['--input-type=module', '-e', hold]);
  const lockFile = () =>
    join(
      'catalog/.qdb-write',
      fs.readdirSync('catalog/.qdb-write').find((name) => /^lock/.test(name)),
    );
  const left = lockFile();
  const waiter = spawn(process.execPath, [join(installed, 'bin/qdb'), 'set', 'catalog', '#2', 'Year=1837']);
  assert.match(String((await once(waiter.stderr, 'data'))[0]), /Waiting for another writer/);
  await pause(500);
  assert.ok(fs.existsSync(left), 'A live writer lost its lock.');
  holder.child.kill();
  assert.equal((await once(waiter, 'exit'))[0], 0);
  // The killed writer's file again, as if its number had gone to this process.
  fs.writeFileSync(left.replace(`.${holder.child.pid}.`, `.${process.pid}.`), '');
  cmd('qdb stab catalog');
  assert.match(textOf('catalog/Stable'), /Year: 1837/);
}

await makeCollection();
await fiveMinutes();
await writesBesideReaders();
heldFile();
await lock();
server.child.kill();
console.log('All of it worked on Windows’ Node.');
