import { expect, test } from 'vitest';
import { opened, textOf } from '../store/support.js';
import { scratch } from '../support/scratch.js';

const bytes = (latin1) => Buffer.from(latin1, 'latin1');

test.each([
  [[Buffer.from('Dvořák — caf'), bytes('\xe9')], 'Dvořák — café'],
  [[bytes('\x93'), Buffer.from('cœur'), bytes('\x94')], '“cœur”'],
  [[Buffer.from('東京 '), bytes('\xa3 5')], '東京 £ 5'],
  [[bytes('\x84Gru\xdf\x93, \xab\xa0caf\xe9\xa0\xbb, \x93CAF\xc9\x94')], '„Gruß“, «\xa0café\xa0», “CAFÉ”'],
])('in a line that is not all UTF-8, only the other bytes are guessed: %#', async (parts, title) => {
  const Stable = Buffer.concat([bytes('%0 V 1\nTitle: '), ...parts, bytes('\n\n%0 V 2\nTitle: Two\n')]);
  const folder = scratch({ Schema: 'Title\n', Stable });
  const { relation } = await opened(folder);
  expect(await relation.count(`Title="${title}"`)).toBe(1);
  await relation.change(2, { Title: 'Deux' });
  await relation.stabilize();
  expect(textOf(folder)).toBe(`%0 V 1\nTitle: ${title}\n\n%0 V 2\nTitle: Deux\n`);
});
