import { describe, expect, test } from 'vitest';
import { textOf } from '../store/support.js';
import { register, storedText } from './support.js';

const mark = (letter, number) => `# identity 01234567-${letter.repeat(8)} of record ${number}\n`;
const BRIDGE = 'Title: Bridge\nYear: 1900\nSubject: river\n';
const TOWER = 'Title: Tower\nYear: 1900\nSubject: river\n';

describe.each([
  ['with a mark', mark('a', 4)],
  ['without one', ''],
])('a record %s that a merge has renumbered', (_, own) => {
  const MERGED = `%0 V 4\n${mark('b', 4)}${TOWER}\n%0 V 5\n${mark('a', 5)}# was record 4 until a merge\n${BRIDGE}Notes: mine\n`;
  async function merged() {
    const made = await register({ Stable: `%0 V 4\n${own}${BRIDGE}` });
    await made.relation.change(4, { Notes: 'mine' });
    await made.relation.stabilize();
    await made.edit(() => MERGED);
    return made;
  }
  const numbers = async (log) => (await log).map(({ operation }) => operation);

  test('takes its past along, and is the one that an undo changes', async () => {
    const { relation, values } = await merged();
    expect([await numbers(relation.log('#5')), await numbers(relation.log('#4'))]).toEqual([[2, 1], [2]]);
    await relation.change(4, { Notes: 'mine' });
    expect((await relation.undo(1)).changed).toEqual([5]);
    expect([(await values(4)).Notes, (await values(5)).Notes]).toEqual(['mine', undefined]);
  });

  test('goes back to its number with an undo or a checkout', async () => {
    const { folder, relation, edit } = await merged();
    await relation.undo();
    await relation.stabilize();
    const before = `%0 V 4\n${own}${BRIDGE}Notes: mine\n`;
    expect(textOf(folder).trim()).toBe(before.trim());
    await edit(() => MERGED);
    await edit(() => before);
    expect(await relation.deletedRecords()).toEqual([]);
    expect((await relation.undo(1)).changed).toEqual([4]);
  });

  test('never gets the later work of the record that took its number', async () => {
    const { relation } = await merged();
    await relation.change(4, { Number: 'T1' });
    await expect(relation.undo(2)).rejects.toThrow('Record 4: it seems to have taken the place of another record');
  });

  test('is forgotten under both numbers', async () => {
    const { folder, relation } = await merged();
    await relation.change(5, { Notes: null });
    await relation.stabilize();
    await relation.forget({ query: '#5' });
    expect(storedText(folder)).not.toContain('mine');
  });
});

test('undoing an edit that put another record under a number does not carry later work over', async () => {
  const { relation, edit } = await register({ Stable: `%0 V 4\n${BRIDGE}` });
  await edit(() => '%0 V 4\nTitle: Mill\nYear: 1700\n');
  await relation.change(4, { Notes: 'about the mill' });
  await expect(relation.undo(1)).rejects.toThrow('taken the place of another record');
});
