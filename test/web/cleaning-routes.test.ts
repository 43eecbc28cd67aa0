import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { FILES, stable } from '../relation/links/shelf.js';
import { serve, sharedFolder } from './server.js';

const folder = sharedFolder({
  ...FILES,
  'art/Schema': 'Stabilize = "always"\nTitle Year type integer Image type image',
  'art/Stable': stable('Title: Quay', 'Title: Quay', 'Title: Mill'),
});
const server = await serve(folder, ['art', 'people', 'works']);
afterAll(() => server.stop());
const post = (path, body) => server.ask('POST', `/api/relations/${path}`, { body });
const text = (name = 'art') => readFileSync(join(folder, name, 'Stable'), 'utf8');

test.each([
  ['a record that it changes was edited', (old) => old.replace('Title: Quay\n', 'Title: Quay\n# seen\n')],
  ['another record has come into the result', (old) => old.replace('Mill', 'Mill Quay')],
])('a batch is refused if %s since the preview', async (_, edit) => {
  const change = { assign: ['Year=1840'] };
  const { mark } = (await post('art/batch/preview?q=quay', change)).json;
  const edited = edit(text());
  writeFileSync(join(folder, 'art/Stable'), edited);
  expect(await post(`art/batch?q=quay&mark=${mark}`, change)).toMatchObject({ status: 409 });
  expect(text()).toBe(edited);
});

test('a mark holds for its own change only, and across an edit of other records', async () => {
  const change = { ids: [1, 2], assign: ['Year=1840'] };
  const { mark } = (await post('art/batch/preview', change)).json;
  expect((await post(`art/batch?mark=${mark}`, { ...change, assign: ['Year=1841'] })).status).toBe(409);
  writeFileSync(join(folder, 'art/Stable'), text().replace('Mill', 'Weir'));
  expect((await post(`art/batch?mark=${mark}`, change)).json).toMatchObject({ changed: 2 });
  expect(text().match(/Year: 1840/g)).toHaveLength(2);
});

test('the preview of a combining covers the links in other relations', async () => {
  const change = { combine: [1, 2] };
  const { json } = await post('people/batch/preview', change);
  expect(json).toMatchObject({ changed: 1, deleted: 1, elsewhere: 2 });
  writeFileSync(join(folder, 'works/Stable'), text('works').replace('nobody', 'roe-b'));
  expect((await post(`people/batch?mark=${json.mark}`, change)).status).toBe(409);
});

test.each([
  ['', { assign: ['Year=1'] }, 400],
  ['?q=quay', { ids: [1], assign: ['Year=1'] }, 400],
  ['', { ids: [], assign: ['Year=1'] }, 400],
  ['', { ids: ['1 or *'], assign: ['Year=1'] }, 400],
  ['?q=*', { assign: 'Year=1' }, 400],
  ['?q=*', { assign: ['Year=1'], combine: [1, 2] }, 400],
  ['?q=*', { replace: null }, 400],
  ['?q=*', { replace: { in: 'Title', find: 7, with: '' } }, 400],
  ['?q=*', { assign: ['Year=soon'] }, 422],
  ['?q=*', { assign: ['Image=../people/Stable'] }, 422],
])('%s with %j is refused', async (query, body, status) => {
  expect((await post(`art/batch/preview${query}`, body)).status).toBe(status);
});

test.each([
  ['--public', 403],
  ['--read-only', 403],
  ['--token=a-token-for-the-tests', 401],
])('with %s, a visitor gets none of it', async (flag, status) => {
  const guarded = await serve(folder, ['art', flag]);
  onTestFinished(() => guarded.stop());
  for (const route of [
    'POST batch/preview?q=*',
    'POST batch?q=*&mark=0',
    'GET spellings?attribute=Title',
    'GET entered-twice?by=Title',
  ]) {
    const [method, path] = route.split(' ');
    const body = method === 'POST' ? { assign: ['Year=1'] } : undefined;
    expect((await guarded.ask(method, `/api/relations/art/${path}`, { body })).status, route).toBe(status);
  }
});
