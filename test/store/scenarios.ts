import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { FILE_SYSTEM } from '../../src/relation/open.js';
import { createRelation } from '../../src/relation/writing/create.js';
import { scratch } from '../support/scratch.js';
import { SCHEMA, textOf, unsynced, using } from './support.js';

const STABLE = [1, 2, 3, 4].map((id) => `%0 V ${id}\n# note ${id}\nTitle: Harbour ${id}\nYear: 183${id}\n`).join('\n');
const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

async function plain(stable = STABLE) {
  return join(scratch({ 'shelf/art/Schema': SCHEMA, 'shelf/art/Stable': stable }), 'shelf/art');
}

/** With Changes/2, Changes/4 (a deletion) and Additions/5, and an index. */
async function withPending() {
  const folder = await plain();
  await using(folder, async (relation) => {
    await relation.change(2, { Title: 'Harbour two' });
    await relation.delete(4);
    await relation.add({ Title: 'Harbour five' });
    await relation.count();
  });
  return folder;
}

const on = (task) => (folder, fileSystem) => using(folder, task, { fileSystem });
const inBatch = (task) => on((relation) => relation.transaction(task));

/** Each kind of write: `prepare` makes a relation two folders down in a scratch folder, and `act` writes to it. */
export const SCENARIOS = {
  'the first add': { prepare: plain, act: on((relation) => relation.add({ Title: 'Written' })) },
  'the first change': { prepare: plain, act: on((relation) => relation.change(1, { Notes: 'Written' })) },
  'a second change': { prepare: withPending, act: on((relation) => relation.change(2, { Notes: 'Written' })) },
  'a delete': { prepare: plain, act: on((relation) => relation.delete(4)) },
  'a delete of an addition': { prepare: withPending, act: on((relation) => relation.delete(5)) },
  'an add that makes a fresh number permanent': {
    prepare: () => plain(`Title: Harbour by hand\n\n${STABLE}`),
    act: on((relation) => relation.add({ Title: 'Written' })),
  },
  'a batch of two': {
    prepare: plain,
    act: inBatch((batch) => Promise.all([1, 2].map((id) => batch.change(id, { Notes: 'Written' })))),
  },
  'a small batch': {
    prepare: withPending,
    act: inBatch(async (batch) => {
      for (const id of [2, 1]) await batch.change(id, { Notes: 'Written' });
      await batch.delete(5);
      await batch.add({ Title: 'Written' });
    }),
  },
  'a large batch': {
    prepare: withPending,
    act: inBatch(async (batch) => {
      for (const id of [1, 2, 5]) await batch.change(id, { Notes: 'Written' });
      for (const year of numbers(40)) await batch.add({ Title: 'Written', Year: year });
    }),
  },
  stabilize: { prepare: withPending, act: on((relation) => relation.stabilize()) },
  schemamod: {
    prepare: withPending,
    act: on((relation) => relation.changeSchema(SCHEMA.replace('Year', 'Made'), { rename: { Year: 'Made' } })),
  },
  index: { prepare: withPending, act: on((relation) => relation.index({ full: true })) },
  create: {
    prepare: async () => join(scratch(), 'shelf/art'),
    act: async (folder, fileSystem) => {
      const records = numbers(3).map((year) => ({ Title: 'Harbour', Year: year }));
      await createRelation(folder, SCHEMA, { [FILE_SYSTEM]: fileSystem }, records);
    },
  },
};

async function stateIn(relation) {
  const records = (await relation.search('', { limit: Infinity })).map(({ text }) => text);
  const found = (await relation.keys('harbour')).toArray();
  return { schema: relation.schema.text, records, found, problems: (await relation.check()).length };
}

/** All that a reader can tell of a relation, or null where there is none. */
export async function stateOf(folder) {
  return existsSync(join(folder, 'Schema')) ? using(folder, stateIn) : null;
}

/** The states before and after a scenario that nothing disturbs. */
export async function endsOf({ prepare, act }) {
  const folder = await prepare();
  const before = await stateOf(folder);
  await act(folder, unsynced);
  return { before, after: await stateOf(folder) };
}

/** The relation is in one of these states, and the next write adds to that very state and leaves nothing behind. */
export async function expectSound(folder, states, why) {
  const state = await stateOf(folder);
  expect(states, why).toContainEqual(state);
  if (!state) await createRelation(folder, SCHEMA, { [FILE_SYSTEM]: unsynced }, []);
  await using(folder, async (relation) => {
    const id = await relation.add({ Notes: 'next' });
    const records = [...(state?.records ?? []), `%0 V ${id}\nNotes: next\n`];
    expect(await stateIn(relation), why).toMatchObject({ ...state, records });
  });
  expect(readdirSync(join(folder, '.qdb-write')), why).toEqual(['.gitignore']);
  for (const name of ['.qdb', '.qdb-write']) expect(textOf(folder, `${name}/.gitignore`), why).toBe('*\n');
}
