// Records long enough to be looked up by maps and not by passes, and the limits on their size.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const names = (count) => times(count, (at) => `A${at}`).join('\n');

async function open(Schema, Stable = '') {
  const relation = await Relation.open(scratch({ Schema, Stable }));
  onTestFinished(() => relation.close());
  return relation;
}

test('new values go to their places among many attributes', async () => {
  const lines = (step) => times(200 / step, (at) => `A${at * step}: ${at * step}\n`).join('');
  const relation = await open(names(200), `%0 V 1\n${lines(2)}`);
  await relation.change(1, Object.fromEntries(times(200, (at) => [`A${at}`, at])));
  expect((await relation.get(1)).text).toBe(`%0 V 1\n${lines(1)}`);
});

test('many repeats move into a group, and from that into another', async () => {
  const relation = await open('Name* Role*');
  await relation.add({ Name: times(100, (at) => `n${at}`), Role: times(100, (at) => `r${at}`) });
  const pairs = times(100, (at) => ({ Name: `n${at}`, Role: `r${at}` }));
  await relation.changeSchema('Maker ( Name Role )*');
  expect((await relation.get(1)).values).toEqual({ Maker: pairs });
  await relation.changeSchema('Maker ( Name )* Part ( Role )*', { rename: { 'Maker.Role': 'Part.Role' } });
  expect((await relation.get(1)).values).toEqual({
    Maker: pairs.map(({ Name }) => ({ Name })),
    Part: pairs.map(({ Role }) => ({ Role })),
  });
});

test('combining finds each twin among many instances, whichever says more', async () => {
  const relation = await open('Maker ( Name Role )*');
  const maker = (at, isFull) => ({ Name: `n${at}`, ...(isFull && { Role: 'artist' }) });
  await relation.add({ Maker: times(100, (at) => maker(at, at % 2 === 0)) });
  await relation.add({ Maker: times(150, (at) => maker(at, at % 2 === 1 || at >= 100)) });
  await relation.combine([1, 2]);
  expect((await relation.get(1)).values).toEqual({ Maker: times(150, (at) => maker(at, true)) });
});

test('combining puts each value of many attributes in its place', async () => {
  const lines = (has, value) => times(200, (at) => (has(at) ? `  A${at}: ${value(at)}\n` : '')).join('');
  const first = lines((at) => at % 2 === 0, String);
  const relation = await open(
    `All ( ${names(200)} )`,
    `%0 V 1\nAll:\n${first}\n%0 V 2\nAll:\n${lines((at) => at % 2 === 1, String)}`,
  );
  await relation.combine([1, 2]);
  expect((await relation.get(1)).text).toBe(`%0 V 1\nAll:\n${lines(() => true, String)}`);
});

test('many assignments find their values and instances', async () => {
  const relation = await open('Word* Maker ( Name Role )*');
  await relation.add({ Word: times(100, (at) => `w${at}`), Maker: times(100, (at) => ({ Name: `n${at}` })) });
  await relation.changeAll('#1', [
    ...times(50, (at) => `Word-=W${at}`),
    ...times(100, (at) => `Word+=w${at + 75}`),
    ...times(50, (at) => `Maker[Name=N${at}].Role=r${at}`),
    ...times(50, (at) => `Maker[${at + 51}].Role=r${at + 50}`),
    ...times(50, (at) => [`Maker[+].Name=n${at + 100}`, `Maker.Role=r${at + 100}`]).flat(),
  ]);
  expect((await relation.get(1)).values).toEqual({
    Word: times(125, (at) => `w${at + 50}`),
    Maker: times(150, (at) => ({ Name: `n${at}`, Role: `r${at}` })),
  });
});

test('a pending record of very many words is indexed', async () => {
  const relation = await open('A');
  await relation.add({ A: 'a b '.repeat(20_000) });
  expect(await relation.count('b')).toBe(1);
});

test('check lists a unique value that stands twice in one record', async () => {
  const relation = await open(
    'Code unique * Single unique',
    '%0 V 1\nCode: a\nCode: b\nCode: A\nSingle: x\nSingle: x\n',
  );
  expect(await relation.check()).toMatchObject([
    { line: 4, message: 'Code must be unique, but this record has "A" twice' },
    { line: 6, message: expect.stringContaining('more than once') },
  ]);
});

test('a Schema cannot grow past the limit of attributes, but one that is past it can be used and changed', async () => {
  await expect(Relation.create(join(scratch(), 'new'), names(20_001))).rejects.toThrow('limit is 20,000 attributes');
  const relation = await open(names(20_002), '%0 V 1\nA20000: far\n');
  await expect(relation.changeSchema(names(20_003))).rejects.toThrow('would have 20,003 attributes');
  await relation.changeSchema(names(20_001));
  expect(await relation.count('far')).toBe(1);
});

test('a record past the limit of values is refused', async () => {
  const relation = await open('A*');
  await expect(relation.add({ A: times(1_000_001, () => 'x') })).rejects.toThrow('limit is 1,000,000 values a record');
  expect(await relation.count()).toBe(0);
});
