import { chmodSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import glob from 'fast-glob';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportRecords, makeReport, Relation } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { run, scratch, writeFiles } from '../support/scratch.js';
import { halves } from '../web/server.js';

const ATTRIBUTES = `Title Status Maker type link "people" by "Code" *
Value type real access "private"
Donor access "private" ( Name Address )*
Loan ( Museum Phone access "private" )*
`;
const FILES = {
  'works/Schema': `Public = "not Status=draft"\n${ATTRIBUTES}`,
  'works/Stable': `%0 V 1
Title: Jug
# chipped
Maker: ann
Maker: bo
Value: 7654
Donor:
  Name: Quill
  Address: Quay Street
Loan:
  Phone: 5550001
Loan:
  Museum: Mill
  Phone: 5550002

%0 V 2
Title: Bowl
Status: draft
`,
  'people/Schema': 'Public = "not Living=yes"\nName Code unique Living access "private"\n',
  'people/Stable': '%0 V 1\nName: Ann\nCode: ann\n\n%0 V 2\nName: Bo\nCode: bo\nLiving: yes\n',
};
const JUG = '%0 V 1\nTitle: Jug\nMaker: ann\nLoan:\n  Museum: Mill\n';
const CLOSED = /^\S+ cannot be shown to the public now\. "qdb check" tells its owner why\.$/;

async function open(folder, options = {}) {
  const relation = await Relation.open(folder, options);
  onTestFinished(() => relation.close());
  return relation;
}

async function museum(files = {}) {
  const home = scratch({ ...FILES, ...files });
  const works = join(home, 'works');
  return { home, works, owner: await open(works), view: await open(works, { public: true }) };
}

const textsOf = async (relation, query = '') => (await relation.search(query)).map(({ text }) => text);
const viewFiles = (works) => glob.sync('.qdb/public/**', { cwd: works, absolute: true });

test('the view has the public values of the public records, and its files hold no others', async () => {
  const { works, view } = await museum();
  expect(await textsOf(view)).toEqual([JUG]);
  expect(await textsOf(view, 'Maker(Name=Ann)')).toEqual([JUG]);
  expect(view.schema.all.map(({ path }) => path)).toEqual(['Title', 'Status', 'Maker', 'Loan', 'Loan.Museum']);
  const stored = viewFiles(works).map((file) => readFileSync(file, 'latin1'));
  expect(stored.join()).toContain('Mill');
  expect(stored.join()).not.toMatch(/chipped|Quill|Donor|Bowl|5550002|Status=draft/i);
});

test('it refuses every write, the history, and what tells of the files', async () => {
  const { works, view } = await museum({ 'works/Searches': 'Name: Gifts\nQuery: has(Donor)\n' });
  const calls = [
    () => view.add({ Title: 'Cup' }),
    () => view.changeAll('', ['Title=Cup'], { dryRun: true }),
    () => view.changeSchema('Title'),
    () => view.saveSearch({ name: 'a', query: '' }),
    async () => view.storePicture(await halves('red', 'blue'), 'a.png'),
    () => view.forget({ before: 1 }),
    () => view.restore(2),
    () => view.dump('words')[Symbol.asyncIterator]().next(),
    () => view.diff()[Symbol.asyncIterator]().next(),
    () => buffer(exportRecords(view, 'csv', { forEditing: true })),
    () => Relation.create(`${works}-2`, 'Title', { public: true }),
    ...['stabilize', 'log', 'undo', 'redo', 'deletedRecords', 'check', 'info', 'index', 'relink'].map(
      (name) => () => view[name](),
    ),
  ];
  for (const call of calls) await expect(call(), String(call)).rejects.toThrow(/^The public view /);
  expect(await view.savedSearches()).toEqual([]);
  expect(readFileSync(join(works, 'Stable'), 'utf8')).toBe(FILES['works/Stable']);
});

test('what is forgotten stays neither in a view nor in a mirror for SQL', async () => {
  const { home, view } = await museum({ 'people/Stable': '%0 V 1\nName: Zebulon\nCode: ann\n' });
  for (const flags of [[], ['--public']]) {
    expect(run('qsql', [...flags, 'works', 'people', '-e', 'SELECT Name FROM people'], { cwd: home }).stdout).toMatch(
      /Zeb/,
    );
  }
  expect(await view.count('Maker(zebulon)')).toBe(1);
  const people = await open(join(home, 'people'));
  await people.change(1, { Name: 'Ann' });
  await people.stabilize();
  await people.forget({ query: '#1' });
  const files = glob.sync('**', { cwd: home, dot: true });
  expect(files.filter((file) => /zebulon/i.test(readFileSync(join(home, file), 'latin1')))).toEqual([]);
  expect(await view.count('Maker(Name=Ann)')).toBe(1);
});

test('after any edits of either relation, it is what a new view would be', async () => {
  const edit = fc.oneof(
    fc.tuple(
      fc.constant('works'),
      fc.constantFrom('Status=draft', 'Status=', 'Title=Cup', 'Value=1', 'Maker+=bo', 'Maker='),
    ),
    fc.tuple(fc.constant('people'), fc.constantFrom('Living=yes', 'Living=')),
  );
  const step = fc.tuple(edit, fc.constantFrom('#1', '#2'), fc.boolean());
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 8 }), async (steps) => {
      const { home, owner, view } = await museum();
      const relations = { works: owner, people: await open(join(home, 'people')) };
      for (const [[name, assignment], query, stabilizes] of steps) {
        await relations[name].changeAll(query, [assignment]);
        if (stabilizes) await relations[name].stabilize();
        const codes = (await relations.people.search()).flatMap(({ values }) => (values.Living ? [] : values.Code));
        const expected = (await owner.search())
          .filter(({ values }) => values.Status !== 'draft')
          .map(({ id, values }) => [id, values.Title, (values.Maker ?? []).filter((code) => codes.includes(code))]);
        expect((await view.search()).map(({ id, values }) => [id, values.Title, values.Maker ?? []])).toEqual(expected);
      }
    }),
    runs(4),
  );
});

test('a private edit leaves its text and its index as they are', async () => {
  const { works, owner, view } = await museum();
  const stamps = () =>
    viewFiles(works).flatMap((file) => (file.endsWith('State') ? [] : [file, statSync(file).mtimeMs]));
  await view.count();
  const before = stamps();
  await owner.change(1, { Value: 1 });
  await owner.add({ Title: 'Cup', Status: 'draft' });
  expect(await textsOf(view)).toEqual([JUG]);
  expect(stamps()).toEqual(before);
});

test('an embargo ends on its day, though no file has changed', async () => {
  const { view } = await museum({
    'works/Schema': 'Public = "Opens<=today"\nTitle Opens type date access "private"\n',
    'works/Stable': 'Title: Diary\nOpens: 2200-01-01\n',
  });
  expect(await view.count()).toBe(0);
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(2200, 0, 2) });
  onTestFinished(() => void vi.useRealTimers());
  expect(await view.count()).toBe(1);
});

test('a damaged or deleted view is made again', async () => {
  const { works, view } = await museum();
  await view.count();
  for (const file of viewFiles(works)) {
    writeFileSync(file, '%0 V 9\nTitle: Forged\n');
    expect(await textsOf(view), file).toEqual([JUG]);
    expect(await textsOf(await open(works, { public: true })), file).toEqual([JUG]);
  }
  rmSync(join(works, '.qdb'), { recursive: true });
  expect(await textsOf(view)).toEqual([JUG]);
});

test.each([
  [
    'an unknown attribute',
    { 'works/Schema': `Public = "not Staus=draft"\n${ATTRIBUTES}` },
    /Unknown attribute "Staus"/,
  ],
  [
    'a missing relation',
    { 'works/Schema': `Public = "not Lender(Shy=yes)"\nLender type link "gone" by "Code"\n${ATTRIBUTES}` },
    /no relation "gone"/,
  ],
  [
    'a faulty Public of a target',
    { 'people/Schema': 'Public = "Alive=no"\nName Code unique Living' },
    /people, which it links to.*"Alive"/,
  ],
  ['a faulty Schema', { 'works/Schema': `Public = "not ("\n${ATTRIBUTES}` }, /Public is not a query/],
  [
    'a file in the place of its folder',
    { 'works/Stable': 'Title: Cup\n', 'works/.qdb/public': '' },
    /view cannot be made/,
  ],
])('with %s it shows nothing, and only check says why', async (_, files, reason) => {
  const { home, works, view } = await museum();
  expect(await view.count()).toBe(1);
  if (files['works/.qdb/public'] === '') rmSync(join(works, '.qdb/public'), { recursive: true });
  writeFiles(home, files);
  await expect(view.count()).rejects.toThrow(CLOSED);
  await expect(view.get(1)).rejects.toThrow(CLOSED);
  await expect(Relation.open(works, { public: true })).rejects.toThrow(CLOSED);
  const { status, stdout, stderr } = run('qdb', ['check', works]);
  expect(status).not.toBe(0);
  expect(stdout + stderr).toMatch(reason);
});

test.skipIf(process.platform === 'win32')('its files are closed to those who may not read Stable', async () => {
  const { works, view } = await museum();
  await view.count();
  chmodSync(join(works, 'Stable'), 0o600);
  await view.count();
  expect(new Set(viewFiles(works).map((file) => statSync(file).mode & 0o777))).toEqual(new Set([0o600]));
});

test('a picture that the owner has analysed is not analysed again', async () => {
  const { works, owner } = await museum({
    'works/Schema': 'Public = "not Status=draft"\nStatus Image type image\n',
    'works/Stable': 'Image: a.png\n\nImage: b.png\nStatus: draft\n',
    'works/a.png': await halves('red', 'blue'),
    'works/b.png': await halves('red', 'navy'),
  });
  await owner.index();
  const tasks = [];
  const view = await open(works, { public: true, onProgress: ({ task }) => tasks.push(task) });
  expect((await view.search('like(#1)')).map(({ id }) => id)).toEqual([1]);
  expect(tasks).not.toContain('Analysing pictures');
  expect((await owner.search('like(#1)')).map(({ id }) => id)).toEqual([1, 2]);
  await expect(view.search('like(#2)')).rejects.toThrow('There is no record 2.');
});

test("in the owner's view, a built-in template shows a private attribute only by its name", async () => {
  const { owner } = await museum();
  const report = async (template, options) => {
    let all = '';
    for await (const { text } of makeReport(owner, template, options)) all += text;
    return all;
  };
  for (const template of ['catalog', 'labels', 'postcards', 'letter', 'list', 'summary']) {
    for (const options of [{}, { per: 'Loan' }])
      expect(await report(template, options), template).not.toMatch(/7,?654|Quill|Quay|555000/);
  }
  expect(await report('catalog', { attributes: ['Loan'] })).not.toContain('555000');
  expect(await report('catalog', { attributes: ['Value', 'Donor', 'Loan.Phone'] })).toMatch(/7654.*Quill.*5550002/s);
  expect(await report('letter', { roles: { recipient: ['Donor.Name'], address: ['Donor.Address'] } })).toContain(
    'Quay',
  );
});
