// What happens at each limit of size. They are lowered here, so that small relations reach them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Relation } from '../../src/index.js';
import { createRelation } from '../../src/relation/writing/create.js';
import { scratch } from '../support/scratch.js';

vi.mock('../../src/base/limits.js', async (original) => {
  const limits = await original();
  const lowered = { records: 8, valuesInRecord: 5, valueBytes: 300, pendingFiles: 3, operations: 3 };
  return { ...limits, LIMITS: { ...limits.LIMITS, ...lowered } };
});

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at + 1));
const records = (count) => times(count, (id) => `%0 V ${id}\nA: a${id}\n\n`).join('');

async function open(Schema, Stable = '', more = {}) {
  const warnings = [];
  const relation = await Relation.open(scratch({ Schema, Stable, ...more }), {
    onWarning: (one) => warnings.push(one),
  });
  onTestFinished(() => relation.close());
  return { relation, warnings };
}

describe('records', () => {
  const refusal = 'limit of 8 records. Put some into another relation';

  test('one too many is refused, in a new relation too', async () => {
    const { relation } = await open('A', records(7));
    await relation.add({ A: 'last' });
    await expect(relation.add({ A: 'more' })).rejects.toThrow(refusal);
    const many = times(9, (at) => ({ A: at }));
    await expect(createRelation(join(scratch(), 'new'), 'A', {}, many)).rejects.toThrow(refusal);
  });

  test('too many stored ones can be changed, deleted and brought back', async () => {
    const { relation } = await open('A', records(10));
    await relation.change(10, { A: 'changed' });
    await relation.delete(9);
    await relation.undo();
    expect(await relation.count()).toBe(10);
  });
});

describe.each([
  ['repeats', 'A*', (at) => `value ${at}`],
  ['pictures', 'A type image *', (at) => `${at}.png`],
  ['links', 'Code unique A type link "." by "Code" *', (at) => `c${at}`],
])('%s in a record', (_, Schema, value) => {
  const holding = (count) => {
    const targets = Schema.includes('link') ? times(7, (at) => `\n%0 V ${at + 1}\nCode: c${at}\n`) : [];
    return open(Schema, `%0 V 1\n${times(count, (at) => `A: ${value(at)}\n`).join('')}${targets.join('')}`);
  };

  test('one too many is refused', async () => {
    const { relation } = await holding(4);
    await relation.change(1, { A: times(5, value) });
    const refusal = 'the limit is 5 values a record. Make several records of it';
    await expect(relation.change(1, { A: times(6, value) })).rejects.toThrow(refusal);
  });

  test('too many stored ones can be read and cut down', async () => {
    const { relation } = await holding(7);
    expect((await relation.get(1)).values.A).toEqual(times(7, value));
    await relation.change(1, { A: times(6, value) });
    expect((await relation.get(1)).values.A).toEqual(times(6, value));
  });
});

test('neither splitting nor combining takes a record past the limit of values', async () => {
  const { relation } = await open('A*', '%0 V 1\nA: a;b;c;d\nA: e\nA: f\n\n%0 V 2\nA: g\nA: h\nA: i\n');
  await expect(relation.changeSchema('A*', { split: { A: ';' } })).rejects.toThrow('Record 1: It would have 6 values');
  await expect(relation.combine([1, 2])).rejects.toThrow('Record 1: It would have 6 values');
});

test('a stored value that is too long can be replaced by a shorter one, and comes back by an undo', async () => {
  const Stable = `%0 V 1\nA: ${'x'.repeat(301)}\n`;
  const { relation } = await open('A', Stable);
  await relation.change(1, { A: 'short' });
  expect((await relation.get(1)).values).toEqual({ A: 'short' });
  await expect(relation.change(1, { A: 'y'.repeat(301) })).rejects.toThrow('Keep such text in a file of its own');
  await relation.undo();
  expect((await relation.get(1)).text).toBe(Stable);
});

test('a write that would leave too many pending files merges them', async () => {
  const pending = Object.fromEntries(times(2, (id) => [`Additions/${id}`, `%0 V ${id}\nA: a${id}\n`]));
  const { relation } = await open('A', '', pending);
  const waiting = () => readdirSync(relation.folder, { recursive: true }).filter((name) => /^Additions.\d/.test(name));
  await relation.add({ A: 'a3' });
  expect(waiting()).toHaveLength(3);
  await relation.add({ A: 'a4' });
  expect(waiting()).toEqual([]);
  expect(await relation.count('a1 or a2 or a3 or a4')).toBe(4);
});

test('a history past its limit stops no write, loses nothing, and names the way out', async () => {
  const { relation, warnings } = await open('A', records(1));
  for (const A of ['b', 'c', 'd']) await relation.change(1, { A });
  expect(warnings).toEqual([]);
  await relation.change(1, { A: 'e' });
  expect(warnings).toEqual([expect.stringMatching(/limit of 3 operations.*--forget-before DATE/)]);
  expect(await relation.log()).toHaveLength(4);
  await relation.forget({ before: new Date(Date.now() + 1000) });
  await relation.change(1, { A: 'f' });
  expect(warnings).toHaveLength(1);
});
