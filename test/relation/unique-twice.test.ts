import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { run, scratch } from '../support/scratch.js';

const STABLE = '%0 V 1\nTitle: Jug\nCode: a\nCode: A\n\n%0 V 2\nTitle: Bowl\nCode: b\nCopy:\n  Mark: m\n';
const start = async () => {
  const folder = scratch({
    Schema: 'Stabilize = "always"\nTitle  Code unique *  Copy ( Mark unique )*',
    Stable: STABLE,
    'in.csv': 'Title,Code\nCup,c;C\n',
  });
  const relation = await Relation.open(folder);
  onTestFinished(() => relation.close());
  return { folder, relation, text: () => readFileSync(join(folder, 'Stable'), 'utf8') };
};

test('no write gives a record a unique value twice', async () => {
  const { folder, relation, text } = await start();
  await expect(relation.add({ Code: ['é', 'E'] })).rejects.toThrow(
    'Code must be unique, but this record has "E" twice',
  );
  await expect(relation.change(2, { Copy: [{ Mark: 'm' }, { Mark: 'm' }] })).rejects.toThrow('has "m" twice');
  await expect(relation.change(1, { Code: ['a', 'A', 'a'] })).rejects.toThrow('twice');
  expect(run('qdb', ['add', folder], { input: 'Code: d\nCode: d\n' }).stderr).toContain('has "d" twice');
  const { stderr } = run('qdb', ['import', folder, 'in.csv', '--split', 'Code=;'], { cwd: folder });
  expect(stderr).toMatch(/in\.csv:2: .*has "C" twice\. Nothing was imported\.\n/);
  expect(text()).toBe(STABLE);
});

test('a record that has one twice already can be changed, mended, and brought back as it was', async () => {
  const { relation, text } = await start();
  await relation.change(1, { Code: ['a', 'A', 'z'] });
  await relation.change(1, { Code: ['a'] });
  await relation.undo();
  expect(text()).toContain('Code: a\nCode: A\nCode: z\n');
  await relation.delete(1);
  await relation.restore(1);
  expect((await relation.get(1)).values.Code).toEqual(['a', 'A', 'z']);
});
