import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { Draft } from '../../src/records/drafts/draft.js';
import { FILE_SYSTEM } from '../../src/relation/open.js';
import { realFileSystem } from '../../src/store/file-system.js';
import { catalog, STABLE } from '../support/editing.js';
import { runs } from '../support/runs.js';

async function open(files = {}, options = {}) {
  const relation = await Relation.open(catalog(files).folder, options);
  onTestFinished(() => relation.close());
  return relation;
}

const ann = { Name: 'Ann', Role: 'artist' };
const bob = { Name: 'Bob', Role: 'after' };

test.each([
  [1, 'Subject=a Subject=b', { Subject: ['a', 'b'] }],
  [1, 'Subject+=sea Subject+=sky', { Subject: ['sea', 'boat', 'sky'] }],
  [1, 'Subject-=sea Subject+=ocean', { Subject: ['boat', 'ocean'] }],
  [2, 'Subject-=sea Year=', { Subject: undefined, Year: undefined }],
  [2, 'Subject+=sea Subject-=sea', { Subject: ['Sea'] }],
  [1, 'Year-=01839', { Year: undefined }],
  [1, 'Frame.Width=2.5 wood=oak', { Frame: { Width: '2.5', Wood: 'oak' } }],
  [2, 'Role=after Phone+=1', { Contributor: [{ Name: 'Ann', Role: 'after', Phone: ['1'] }] }],
  [3, 'Name=Cy Role=x Name=Di', { Contributor: [{ Name: 'Cy', Role: 'x' }, { Name: 'Di' }] }],
  [1, 'Name+=Cy Role=x Phone+=1', { Contributor: [ann, bob, { Name: 'Cy', Role: 'x', Phone: ['1'] }] }],
  [1, 'Contributor[+].Phone=1 Name=Cy', { Contributor: [ann, bob, { Name: 'Cy', Phone: ['1'] }] }],
  [1, 'Contributor[2].Role=x', { Contributor: [ann, { ...bob, Role: 'x' }] }],
  [1, 'Contributor[*].Role=artist', { Contributor: [ann, { ...bob, Role: 'artist' }] }],
  [1, 'Contributor[Name=ann].Name=A.B. Contributor[Name=ann].Role=', { Contributor: [{ Name: 'A.B.' }, bob] }],
  [1, 'Contributor[Name=Nobody].Role=x', {}],
  [1, 'Role-=after', { Contributor: [ann, { Name: 'Bob' }] }],
  [1, 'Contributor[1]= Contributor[2].Role=x', { Contributor: [{ ...bob, Role: 'x' }] }],
  [1, 'Contributor[Role=after]=', { Contributor: [ann] }],
  [1, 'Contributor= Name=Cy Name=Di', { Contributor: [{ Name: 'Cy' }, { Name: 'Di' }] }],
])('record %i with %s', async (id, line, changes) => {
  const relation = await open();
  const { values } = await relation.get(id);
  await relation.changeAll(`#${id}`, line.split(' '));
  expect((await relation.get(id)).values).toEqual({ ...values, ...changes });
});

test.each([
  ['Role=x', 'Record 1: "Role=x" could mean any of 2 instances of Contributor'],
  ['Phone+=1', 'could mean any of 2'],
  ['Contributor[3].Role=x', 'needs Contributor number 3'],
  ['Year+=1', 'Year does not repeat'],
  ['Year=1 Year=2', 'Year is given more than once'],
  ['Contributor=x', 'Contributor is a group'],
  ['Subject[1]=x', 'Subject is none'],
  ['Contributor[0].Role=x', 'a number from 1'],
  ['Subject-=', '-= needs a value'],
  ['Title=', 'Record 1: Title is required'],
  ['Kind=pirnt', 'Did you mean "print"?'],
])('%s is refused', async (line, message) => {
  const relation = await open();
  await expect(relation.changeAll('#1', line.split(' '))).rejects.toThrow(message);
  expect((await relation.search()).map(({ text }) => text).join('\n')).toBe(STABLE);
});

test('a short name that two attributes have is refused, and groups nest', async () => {
  const relation = await open({ Schema: 'A ( Name B ( Name Day )* )*', Stable: '%0 V 1\n' });
  await expect(relation.changeAll('*', ['Name=x'])).rejects.toThrow('could be A.Name or A.B.Name');
  await relation.changeAll('*', ['A.Name=a', 'B.Name=p', 'B.Name=q', 'Day=1', 'A.Name=b', 'B.Name=r']);
  await relation.changeAll('*', ['A[Name=b].B.Name+=s', 'A[Name=b].B.Day=2', 'A[1].B[Name=p]=']);
  expect((await relation.get(1)).values.A).toEqual([
    { Name: 'a', B: [{ Name: 'q', Day: '1' }] },
    { Name: 'b', B: [{ Name: 'r' }, { Name: 's', Day: '2' }] },
  ]);
});

test('a batch that meets a hand edit runs again, on the records that the query then finds', async () => {
  const handEdits = [];
  const sync = (path) => {
    handEdits.pop()?.();
    realFileSystem.sync(path);
  };
  const relation = await open({}, { [FILE_SYSTEM]: { ...realFileSystem, sync } });
  await relation.count();
  handEdits.push(() => appendFileSync(join(relation.folder, 'Stable'), 'Subject: sea\n'));
  expect(await relation.changeAll('sea', ['Notes=wet'])).toMatchObject({ found: 3, changed: [1, 2, 3] });
  expect((await relation.get(3)).text).toBe('%0 V 3\nTitle: Storm\nYear: 1850\nSubject: sea\nNotes: wet\n');
});

test('problems far into a long text have their lines', async () => {
  const relation = await open();
  const text = `${`Title: ${'x'.repeat(200)}\n\n`.repeat(3000)}Title: y\nYear: z\nCode: A\n`;
  const { problems } = await relation.addText(text).catch((error) => error);
  expect(problems.map(({ line, attribute }) => [line, attribute])).toEqual([
    [6002, 'Year'],
    [6003, 'Code'],
  ]);
});

test('any value survives an assignment, a draft with errors in it, and being added as text', async () => {
  const relation = await open({ Schema: 'Title G ( Notes )* Kind defaultvalue "k"', Stable: '%0 V 1\nTitle: t\n' });
  const pieces = ['\n', '\n\n', ' ', '\t', '%0 V 9', '# x', '#qdb> x', '+ ', 'Title: x', '=', '[1]', 'é', '\u2028'];
  const value = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => `a${parts.join('')}z`);
  const survives = async (text) => {
    await relation.changeAll('#1', [`Notes=${text}`]);
    const record = await relation.get(1);
    expect(record.values.G).toEqual([{ Notes: text }]);
    const problems = record.text.split('\n').map((_, at) => ({ line: at + 1, message: text }));
    const draft = Draft.read('edit', Draft.of([record]).write(problems).file);
    expect(draft.text).toBe(record.text);
    const [copy] = await relation.addText(draft.text);
    expect((await relation.get(copy)).values).toEqual({ ...record.values, Kind: 'k' });
  };
  await fc.assert(fc.asyncProperty(value, survives), runs(25, 3));
});
