import { readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { serve, sharedFolder } from './server.js';

const TOKEN = 'a-token-for-the-tests';
const MANY = 150;
const SCHEMA = 'Title  Year type integer';
const records = (count) =>
  Array.from({ length: count }, (_, at) => `%0 V ${at + 1}\nTitle: Work ${at + 1}\nYear: 1800\n`).join('\n');
const folder = sharedFolder({
  ...Object.fromEntries(['art', 'many', 'guarded'].map((name) => [`${name}/Schema`, SCHEMA])),
  'art/Stable': records(4),
  'many/Stable': records(MANY),
  'guarded/Stable': records(2),
  'off/Schema': `History = "off"\n${SCHEMA}`,
  'off/Stable': records(1),
});
const server = await serve(folder, ['art', 'many', 'off']);
afterAll(() => server.stop());

/** The routes of one relation on one server. */
function routesOf(name, { ask } = server, headers = {}) {
  const call = (method, path, body) => ask(method, `/api/relations/${name}${path}`, { body, headers });
  const read = async (path) => (await call('GET', path)).json;
  const write = async (method, id, body) => {
    const answer = await call(method, `/records/${id}?version=${(await read(`/records/${id}`)).version}`, body);
    return { ...answer, operation: Number(answer.headers['qdb-operation']) };
  };
  return {
    call,
    read,
    change: (id, values) => write('PATCH', id, { values }),
    remove: (id) => write('DELETE', id),
    undo: (operation) => call('POST', `/history/${operation}/undo`),
  };
}

describe('on this machine', () => {
  const art = routesOf('art');

  test('an undo takes back the operation that a write names, and keeps later ones', async () => {
    const { operation } = await art.change(1, { Title: 'Dusk' });
    await art.change(1, { Year: 1900 });
    const undone = await art.undo(operation);
    expect(undone.json).toMatchObject({ action: 'undo', changed: 1, id: 1 });
    expect((await art.read('/records/1')).values).toEqual({ Title: 'Work 1', Year: '1900' });
    expect((await art.undo(operation)).status).toBe(409);

    expect((await art.undo(undone.headers['qdb-operation'])).json.action).toBe('redo');
    const { total, operations } = await art.read('/records/1/history');
    expect([total, operations.map(({ stands }) => stands)]).toEqual([4, [true, false, true, true]]);
    expect(operations.at(-1)).toMatchObject({
      command: 'web',
      user: userInfo().username,
      changes: [{ id: 1, attributes: [{ attribute: 'Title', before: ['Work 1'], after: ['Dusk'] }] }],
    });
  });

  test('a write that changes nothing names no operation', async () => {
    const { status, headers } = await art.change(2, { Year: 1800 });
    expect([status, headers['qdb-operation']]).toEqual([200, undefined]);
  });

  test('a refused undo names the place', async () => {
    const { operation } = await art.change(2, { Year: 1801 });
    await art.change(2, { Year: 1802 });
    const { status, json } = await art.undo(operation);
    expect([status, json.error.problems]).toMatchObject([409, [{ id: 2, attribute: 'Year' }]]);
    expect((await art.read('/records/2')).values.Year).toBe('1802');
  });

  test('a deleted record is listed until it is restored', async () => {
    const { text } = await art.read('/records/3');
    const { status, operation } = await art.remove(3);
    expect(status).toBe(204);
    expect(await art.read('/deleted')).toMatchObject({ records: [{ id: 3, text, deletedBy: { operation } }] });
    expect((await art.call('POST', '/deleted/3/restore')).json.text).toBe(text);
    expect((await art.read('/deleted')).records).toEqual([]);
    expect((await art.call('POST', '/deleted/3/restore')).status).toBe(409);
  });

  test('a hand edit of the Schema is listed with its lines, and can be taken back', async () => {
    writeFileSync(join(folder, 'art/Schema'), `${SCHEMA}\nNotes`);
    const [edit] = (await art.read('/history?limit=1')).operations;
    expect(edit).toMatchObject({ outside: true, schemaChanged: true, changes: [{ lines: ['+Notes'] }] });
    expect((await art.undo(edit.operation)).json.schemaChanged).toBe(true);
    expect(readFileSync(join(folder, 'art/Schema'), 'utf8')).toBe(SCHEMA);
  });

  test('a stated name is kept for that write alone, and an unusable one changes nothing', async () => {
    const named = (name) => routesOf('art', server, { 'qdb-user': name });
    await named(encodeURIComponent('Åsa')).change(4, { Year: 1 });
    for (const name of ['%', 'a%0Ab', 'x'.repeat(61)])
      expect((await named(name).change(4, { Year: 2 })).status).toBe(400);
    await art.change(4, { Year: 3 });
    const { operations } = await art.read('/records/4/history');
    expect(operations.map(({ user }) => user)).toEqual([userInfo().username, 'Åsa']);
  });

  test.each([
    ['GET', '/history/999', 404],
    ['POST', '/history/999/undo', 404],
    ['POST', '/deleted/999/restore', 404],
    ['POST', '/history/last/undo', 400],
    ['GET', '/history?limit=1001', 400],
  ])('%s %s is answered with %i', async (method, path, status) => {
    expect((await art.call(method, path)).status).toBe(status);
  });

  test('a large operation comes a page at a time', async () => {
    const relation = await Relation.open(join(folder, 'many'));
    onTestFinished(() => relation.close());
    const many = routesOf('many');
    await relation.changeAll('Year=1800', ['Year=1801']);
    await relation.deleteAll('Year=1801');
    expect((await many.read('/history')).operations).toMatchObject([
      { deleted: MANY, changes: [] },
      { changed: MANY, changes: [] },
    ]);
    expect((await many.read('/history/1?offset=100&limit=2')).changes.map(({ id }) => id)).toEqual([101, 102]);
    expect(await many.read('/deleted?limit=2')).toMatchObject({ records: { length: 2 }, more: true });
    expect(await many.read(`/deleted?offset=${MANY - 2}&limit=2`)).toMatchObject({
      records: { length: 2 },
      more: false,
    });
    expect((await many.undo(1)).json.error.problems).toHaveLength(100);
    expect((await many.undo(2)).json).toEqual({
      action: 'undo',
      added: MANY,
      changed: 0,
      deleted: 0,
      schemaChanged: false,
      warnings: [],
    });
  });

  test('without a history, writes go on and name no operation', async () => {
    const off = routesOf('off');
    const { status, headers } = await off.change(1, { Year: 1 });
    expect([status, headers['qdb-operation']]).toEqual([200, undefined]);
    expect((await off.read('/history')).error.message).toContain('keeps no history');
    expect((await off.undo(1)).status).toBe(400);
  });
});

describe('who may use the history', () => {
  const READING = ['/history', '/history/1', '/records/1/history', '/deleted'];
  const WRITING = ['/history/999/undo', '/deleted/999/restore'];
  const shared = ['--allow-host', 'catalog.example'];
  const withToken = { authorization: `Bearer ${TOKEN}` };
  const start = async (flags) => {
    const own = await serve(folder, ['guarded', ...flags]);
    onTestFinished(() => own.stop());
    return own;
  };

  test("a shared server names the asker's address, not its own account", async () => {
    const own = await start([...shared, '--write', '--token', TOKEN]);
    const guarded = routesOf('guarded', own, withToken);
    await guarded.change(1, { Year: 1 });
    await routesOf('guarded', own, { ...withToken, 'qdb-user': 'Ann' }).change(1, { Year: 2 });
    const { operations } = await guarded.read('/history');
    expect(operations.map(({ user }) => user)).toEqual(['Ann at 127.0.0.1', 'someone at 127.0.0.1']);
  });

  // The statuses of reading and of writing. A 404 has passed the guard.
  test.each([
    { flags: ['--token', TOKEN], without: ['locked', 401, 401], given: ['allowed', 200, 404] },
    { flags: ['--read-only'], without: ['allowed', 200, 403], given: ['allowed', 200, 403] },
    { flags: shared, without: ['forbidden', 403, 403], given: ['forbidden', 403, 403] },
    { flags: [...shared, '--token', TOKEN], without: ['locked', 401, 403], given: ['allowed', 200, 403] },
  ])('with $flags', async ({ flags, without, given }) => {
    const own = await start(flags);
    for (const [headers, [history, reading, writing]] of [
      [{}, without],
      [{ authorization: 'Bearer not-the-right-token' }, without],
      [withToken, given],
    ]) {
      const { call } = routesOf('guarded', own, headers);
      expect((await own.ask('GET', '/api/relations', { headers })).json.history).toBe(history);
      for (const path of READING) expect((await call('GET', path)).status, path).toBe(reading);
      for (const path of WRITING) expect((await call('POST', path)).status, path).toBe(writing);
    }
  });
});
