import { expect, test } from 'vitest';
import { draftOf, valuesOf, withPlaces } from '../../src/web/client/edit/draft.js';
import { opened } from '../store/support.js';
import { run, scratch } from '../support/scratch.js';

const Schema = 'Title\nLoan ( Name Due ) *\n';
const loan = (n, name = `n${n}`, due = '2020') =>
  `Loan:\n  Name: ${name}\n  # about ${n}\n  Due: ${due}\n  Shelf: s${n}\n`;
/** What is kept of a removed loan. */
const rest = (n) => `  # about ${n}\n#   Shelf: s${n}\n`;

async function made(count) {
  const loans = Array.from({ length: count }, (_, at) => loan(at + 1));
  const folder = scratch({ Schema, Stable: `%0 V 1\n${loans.join('')}` });
  const { relation } = await opened(folder);
  const body = async () => (await relation.get(1)).text.slice('%0 V 1\n'.length);
  return { folder, relation, loans, body, values: (await relation.get(1)).values };
}

test.each([4, 502])('among %d instances, comments and unknown lines stay with their own', async (count) => {
  const expected = (loans) => [loans[0], rest(2), loan(3, 'n3', '1999'), ...loans.slice(3)].join('');
  for (const write of [
    ({ relation }) => relation.changeAll('#1', ['Loan[Name=n2]=', 'Loan[Name=n3].Due=1999']),
    ({ relation, values }) => relation.change(1, { Loan: values.Loan.toSpliced(1, 2, { Name: 'n3', Due: '1999' }) }),
    ({ folder }) => {
      const changes = "DELETE FROM r_Loan WHERE Name = 'n2'; UPDATE r_Loan SET Due = '1999' WHERE Name = 'n3'";
      const table = `"${folder.split(/[\\/]/).at(-1)}_Loan"`;
      expect(run('qdb', ['sql', folder, '-e', `BEGIN; ${changes.replaceAll('r_Loan', table)}; COMMIT;`]).status).toBe(
        0,
      );
    },
  ]) {
    const record = await made(count);
    await write(record);
    expect(await record.body()).toBe(expected(record.loans));
  }
});

test('the form says which instance is which, even when all its values are new', async () => {
  const { relation, values, body } = await made(3);
  const draft = draftOf(relation.schema.attributes, withPlaces(relation.schema.attributes, values));
  const [[group], [name]] = ['Loan', 'Loan.Name'].map((path) => relation.schema.find(path));
  const loans = draft.get(group);
  loans.splice(1, 1);
  loans[1].fields.get(name)[0].text = 'n2';
  await relation.change(1, valuesOf(draft, true));
  expect(await body()).toBe(loan(1) + rest(2) + loan(3, 'n2'));
});

test('an instance that moves takes its lines along', async () => {
  const { relation, values, body } = await made(3);
  await relation.change(1, { Loan: [{ Name: 'n3', Due: '1999' }, ...values.Loan.slice(0, 2)] });
  expect(await body()).toBe(loan(3, 'n3', '1999') + loan(1) + loan(2));
});

test('a new instance does not inherit from a removed one', async () => {
  const { relation, body } = await made(2);
  await relation.changeAll('#1', ['Loan[2]=', 'Loan[+].Name=other']);
  expect(await body()).toBe(`${loan(1) + rest(2)}Loan:\n  Name: other\n`);
});
