import { chmodSync, cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { opened } from '../../store/support.js';
import { runs } from '../../support/runs.js';
import { FILES, shelf, stable, textsOf, valuesOf } from './shelf.js';

const TREE = {
  'tree/Schema': 'Number unique\nTitle\nPartOf type link "." by "Number" role "parent"\n',
  'tree/Stable': stable('Number: A|Title: Papers', 'Number: B|PartOf: A', 'Number: C|PartOf: B'),
};

describe('a new link', () => {
  test.each([
    ['vale-b', 'Did you mean "vale-a" (Anna Vale)?'],
    ['Anna Vale', 'Did you mean "vale-a" (Anna Vale)?'],
    ['Roe, Ben', 'Did you mean "roe-b" (Ben Roe)?'],
    ['Vale, Ana', 'Did you mean "vale-a" (Anna Vale)?'],
    ['Quentin', 'no record of people has that Code'],
  ])('to %s is refused', async (Maker, ending) => {
    const { works } = await shelf();
    const error = await works.add({ Maker }).catch((error) => error);
    expect(error.message.slice(-ending.length)).toBe(ending);
    expect(error.problems).toMatchObject([{ attribute: 'Maker' }]);
    expect(await works.count()).toBe(3);
  });

  test('is refused in a group, in a dry run, and in a text at its line', async () => {
    const { works } = await shelf();
    await expect(works.change(1, { Loan: { To: 'x' } })).rejects.toThrow('Record 1: Loan.To links to "x"');
    await expect(works.changeAll('quay', ['Maker+=x'], { dryRun: true })).rejects.toThrow('links to "x"');
    await expect(works.addText('Title: A\n\nTitle: B\nMaker: x\n')).rejects.toThrow('line 4: Maker links to "x"');
  });

  test('is not held up by an old broken one', async () => {
    const { works } = await shelf();
    await works.change(3, { Title: 'Found', Maker: ['idle', 'nobody'] });
    expect((await works.get(3)).values.Maker).toEqual(['idle', 'nobody']);
  });

  test('may lead to a record of the same batch, but not in a circle', async () => {
    const { tree } = await shelf(TREE);
    await tree.addText('Number: E\nPartOf: D\n\nNumber: D\nPartOf: C\n');
    await expect(tree.change(1, { PartOf: 'C' })).rejects.toThrow('a part of itself: "A" → "C" → "B" → "A"');
    await expect(tree.add({ Number: 'Z', PartOf: 'Z' })).rejects.toThrow('a part of itself');
  });

  test('cannot come back by an undo once its target has gone, unless it was broken then', async () => {
    const { works, people } = await shelf();
    await works.change(3, { Maker: 'idle' });
    await works.undo();
    expect((await works.get(3)).values.Maker).toEqual(['nobody']);
    await people.delete(3);
    await expect(works.redo()).rejects.toThrow('links to "idle"');
  });
});

describe('a record that is linked to', () => {
  test('stays, and the refusal names who links', async () => {
    const { people } = await shelf();
    await expect(people.delete(2)).rejects.toThrow(
      /cannot be deleted, since 2 records of .*works link to "roe-b": #1 "Quay", #2 "Mill"/,
    );
    await expect(people.change(2, { Code: null })).rejects.toThrow('its Code cannot be removed');
    await expect(people.deleteAll('*', { dryRun: true })).rejects.toThrow('cannot be deleted');
    await people.delete(3);
    expect(await people.count()).toBe(2);
  });

  test('can go with those that link to it, or hand its key to another', async () => {
    const { tree, people } = await shelf({ ...TREE, ...FILES });
    await expect(tree.delete(2)).rejects.toThrow('cannot be deleted');
    expect((await tree.deleteAll('Number=B or Number=C')).changed).toEqual([2, 3]);
    await people.transaction(async (batch) => {
      await batch.delete(1);
      await batch.add({ Code: 'vale-a', Name: 'Anne Vale' });
    });
    expect(await people.count('anne')).toBe(1);
  });

  test('is not deleted while another writer links to it', async () => {
    for (const order of [0, 1]) {
      const { people, works } = await shelf();
      const calls = [() => people.delete(3), () => works.add({ Maker: 'idle' })];
      const outcomes = await Promise.allSettled([calls[order](), calls[1 - order]()]);
      expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    }
  });
});

describe('a changed key', () => {
  test('is carried to its links, and undone and redone from either relation', async () => {
    const { people, works, warnings } = await shelf();
    const state = async () => [await textsOf(people), await textsOf(works)];
    const before = await state();
    await people.change(1, { Code: 'vale' });
    const after = before.map((text) => text.replaceAll('vale-a', 'vale'));
    expect(await state()).toEqual(after);
    expect(warnings()).toMatch(/This also changed 2 records of .*works/);
    for (const [one, other] of [
      [people, works],
      [works, people],
      [works, works],
    ]) {
      await one.undo();
      expect(await state()).toEqual(before);
      await other.redo();
      expect(await state()).toEqual(after);
    }
  });

  test('takes along the links made since, when it is undone', async () => {
    const { people, works } = await shelf();
    await people.change(1, { Code: 'vale' });
    const id = await works.add({ Maker: 'vale' });
    await people.undo();
    expect((await works.get(id)).values.Maker).toEqual(['vale-a']);
  });

  test('is undone in a copy without touching the original', async () => {
    const { root, people, works } = await shelf();
    await people.change(1, { Code: 'vale' });
    cpSync(join(root, 'people'), join(root, 'copy'), { recursive: true });
    await (await opened(join(root, 'copy'))).relation.undo();
    expect([await people.count('Code=vale'), await works.count('Maker=vale')]).toEqual([1, 1]);
  });

  test('goes on through a link that is a key itself, and through links to its own relation', async () => {
    const { people, lives, notes } = await shelf({
      ...FILES,
      'lives/Schema': 'Of type link "people" by "Code" unique\nSee type link "." by "Of"\n',
      'lives/Stable': stable('Of: idle|See: idle'),
      'notes/Schema': 'On type link "lives" by "Of"\n',
      'notes/Stable': stable('On: idle'),
    });
    await people.change(3, { Code: 'busy' });
    expect(await textsOf(lives)).toBe(stable('Of: busy|See: busy'));
    expect(await valuesOf(notes, 'On')).toEqual(['busy']);
    await notes.undo();
    expect(await valuesOf(people, 'Code')).toContain('idle');
  });

  test('leaves the links with a record that had the same key by mistake', async () => {
    const { people, works } = await shelf({ ...FILES, 'people/Stable': stable('Code: vale-a', 'Code: vale-a') });
    await people.change(2, { Code: 'vale-b' });
    expect(await textsOf(works)).toBe(FILES['works/Stable']);
  });

  test('is matched as a number where the key is one', async () => {
    const { people, works } = await shelf({
      ...FILES,
      'people/Schema': 'Code type integer unique\n',
      'people/Stable': stable('Code: 7'),
      'works/Stable': stable('Maker: 007'),
    });
    await people.change(1, { Code: 8 });
    expect(await valuesOf(works, 'Maker')).toEqual([['8']]);
  });

  test.skipIf(process.getuid?.() === 0)('is refused if a relation that has it is read-only', async () => {
    const { root, people } = await shelf();
    chmodSync(join(root, 'works'), 0o555);
    onTestFinished(() => chmodSync(join(root, 'works'), 0o755));
    await expect(people.change(1, { Code: 'vale' })).rejects.toThrow(
      /works would have to change too, but is read-only/,
    );
    await expect(people.delete(1)).rejects.toThrow('cannot be deleted');
    await people.change(3, { Code: 'busy' });
    expect(await valuesOf(people, 'Code')).toEqual(['vale-a', 'roe-b', 'busy']);
  });

  test('in two relations that link to each other at once ends in no deadlock', async () => {
    const { a, b } = await shelf({
      'a/Schema': 'Key unique\nTo type link "b" by "Key"\n',
      'a/Stable': stable('Key: a0|To: b0'),
      'b/Schema': 'Key unique\nTo type link "a" by "Key"\n',
      'b/Stable': stable('Key: b0|To: a0'),
    });
    for (const round of [1, 2, 3])
      await Promise.all([a.change(1, { Key: `a${round}` }), b.change(1, { Key: `b${round}` })]);
    expect([await textsOf(a), await textsOf(b)]).toEqual([stable('Key: a3|To: b3'), stable('Key: b3|To: a3')]);
  });

  test('whatever keys are swapped, each link leads to the record that it did, and undo restores the text', async () => {
    const KEYS = ['a', 'b', 'c', 'd', 'e'];
    const linkLists = fc.array(fc.array(fc.nat(2), { minLength: 1, maxLength: 3 }), { minLength: 3, maxLength: 3 });
    const newKeys = fc.shuffledSubarray(KEYS, { minLength: 3, maxLength: 3 }).filter((keys) => keys.join('') !== 'abc');
    const property = fc.asyncProperty(linkLists, newKeys, fc.boolean(), async (lists, keys, fromOther) => {
      const links = (names, at) => lists[at].map((to) => `To: ${names[to]}`).join('|');
      const texts = (names) => [
        stable(...lists.map((_, at) => `Key: ${names[at]}|${links(names, at)}`)),
        stable(...lists.map((_, at) => links(names, at))),
      ];
      const { own, other } = await shelf({
        'own/Schema': 'Key unique\nTo type link "." by "Key" *\n',
        'own/Stable': texts(KEYS)[0],
        'other/Schema': 'To type link "own" by "Key" *\n',
        'other/Stable': texts(KEYS)[1],
      });
      await own.transaction((batch) => Promise.all(keys.map((Key, at) => batch.change(at + 1, { Key }))));
      expect([await textsOf(own), await textsOf(other)]).toEqual(texts(keys));
      await (fromOther && texts(keys)[1] !== texts(KEYS)[1] ? other : own).undo();
      expect([await textsOf(own), await textsOf(other)]).toEqual(texts(KEYS));
    });
    await fc.assert(property, runs(15));
  });
});

describe('a change of Schema', () => {
  test('that renames a key renames it in the links to it, and is undone as one', async () => {
    const { root, people, works } = await shelf();
    const { steps } = await people.changeSchema('Id unique\nName\n', { rename: { Code: 'Id' } });
    expect(steps.join('\n')).toMatch(/link Loan.To in .*works by Id/);
    expect(readFileSync(join(root, 'works/Schema'), 'utf8')).toBe(FILES['works/Schema'].replaceAll('Code', 'Id'));
    await works.undo();
    expect([await textsOf(people), await textsOf(works)]).toEqual([FILES['people/Stable'], FILES['works/Stable']]);
    expect(works.schema.text).toBe(FILES['works/Schema']);
  });

  test('cannot drop a key, or end its being unique', async () => {
    const { people } = await shelf();
    await expect(people.changeSchema('Name\n', { drop: ['Code'] })).rejects.toThrow(
      /Maker in .*works links here by Code/,
    );
    const { obstacles } = await people.changeSchema('Code\nName\n', { dryRun: true });
    expect(obstacles[0].message).toContain('Code is not marked "unique"');
  });

  test('that declares a link lists the values that lead nowhere', async () => {
    const { works } = await shelf({ ...FILES, 'works/Schema': 'Title\nMaker*\nLoan ( To Year )*\n' });
    const { steps } = await works.changeSchema(works.schema.text, { types: { Maker: 'link:people' } });
    expect(steps).toContain('keep Maker with 1 link that leads nowhere (record 3 "nobody")');
    expect(works.schema.text).toContain('Maker type link "people" by "Code"*');
  });
});

describe('check', () => {
  const lines = async (relation) =>
    (await relation.check()).map(({ file, line, message }) => `${file.split(/[\\/]/).at(-1)}:${line}: ${message}`);

  test('lists broken links and cycles', async () => {
    const { works, tree } = await shelf({
      ...FILES,
      ...TREE,
      'tree/Stable': stable('Number: A|PartOf: B', 'Number: B|PartOf: A', 'Number: C|PartOf: B'),
    });
    expect(await lines(works)).toEqual(['Stable:16: Maker links to "nobody", but no record of people has that Code']);
    expect(await lines(tree)).toEqual([
      'Stable:3: PartOf makes this record a part of itself: "A" → "B" → "A"',
      'Stable:7: PartOf makes this record a part of itself: "B" → "A" → "B"',
    ]);
    await tree.change(1, { Title: 'An old cycle blocks nothing', Number: 'A2' });
  });

  test('names a key that is not unique, and a relation that is missing', async () => {
    const { root, works } = await shelf();
    writeFileSync(join(root, 'people/Schema'), 'Code\nName\n');
    expect((await lines(works))[0]).toBe(
      'Schema:2: Maker links to people by Code, but in that Schema Code is not marked "unique"',
    );
    renameSync(join(root, 'people'), join(root, 'gone'));
    expect((await lines(works))[1]).toMatch(/^Schema:3: Loan.To links to the relation "people", which is not there/);
  });

  test('warns that a link to another folder is not protected', async () => {
    const all = await shelf({ ...FILES, 'far/loans/Schema': 'To type link "../people" by "Code"\n' });
    await all['far/loans'].add({ To: 'idle' });
    expect(await all['far/loans'].check()).toEqual([]);
    expect(all.warnings()).toContain('Schema:1: warning: To is not protected');
  });
});
