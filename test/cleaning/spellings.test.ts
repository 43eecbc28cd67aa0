import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { runs } from '../support/runs.js';
import { run, scratch } from '../support/scratch.js';

async function groupsAmong(values, schema = 'Name') {
  const { relation } = await relationOf(
    schema,
    values.map((name) => `Name: ${name}`),
  );
  return (await relation.spellings('Name')).map((group) => group.values.map(({ value }) => value).sort());
}

test.each([
  ['Cézanne, Paul', 'CEZANNE, PAUL', 'Paul Cézanne', 'Cezanne Paul', 'Cézanne,  Paul.', 'Cézannne, Paul'],
  ['Turner, J.M.W.', 'J. M. W. Turner', 'Turner, JMW', 'Tunrer, J.M.W.'],
  ['water colour', 'watercolour', 'water-colour', 'watercolor'],
  ['Harbour, 1840', '1840 harbour', 'Harbor (1840)'],
  ['Hepworth, Barbara', 'Barbara Hepwprth', 'Jepworth, Barbara'],
  ['Малевич, Казимир', 'Казимир Малевич', 'Малевич, Казмир'],
])('%s and its like are one', async (...values) => {
  expect(await groupsAmong([...values, 'Something else'])).toEqual([values.sort()]);
});

test.each([
  ['Study No. 1', 'Study No. 2', 'Study No. 12', 'Study No. 1 2', 'Study No. 1.2', 'Study No.'],
  ['Plate 1 of 2', 'Plate 2 of 1'],
  ['Henry VII', 'Henry VIII', 'Henry VI', 'Henry IV'],
  ['Henry IV Part II', 'Henry II Part IV'],
  ['The Sixth Day', 'The Sixty Day'],
  ['5 degrees', '-5 degrees', '.5 degrees'],
  ['£5 note', '$5 note'],
  ['Smith, J.', 'Smith, R.', 'Smith'],
  ['boat', 'coat', '?', '-'],
  ['東京国立博物館', '東京都立博物館'],
  ['A house', 'A horse', 'White house', 'Old house', 'Horse fair', 'Dead horse'],
])('%s and its neighbours are not', async (...values) => {
  expect(await groupsAmong(values)).toEqual([]);
});

test('a chain of slips does not make one group of its ends', async () => {
  const chain = ['marker', 'market', 'basket', 'masket', 'casket', 'casked', 'cashed', 'mashed'];
  const groups = await groupsAmong(chain);
  expect(groups.length).toBeGreaterThan(1);
  expect(groups.filter((group) => group.includes('marker') && group.includes('mashed'))).toEqual([]);
});

test('numbers and dates are one only where they mean the same', async () => {
  expect(await groupsAmong(['7', '007', '70', '71'], 'Name type integer')).toEqual([['007', '7']]);
  expect(await groupsAmong(['May 1840', 'Mar 1840', '1840', '1840?'], 'Name type date')).toEqual([]);
});

test('any one slip in a long word is found, wherever it stands', async () => {
  const letters = fc.constantFrom(...'abcdefghjkmnopqrstuwyz');
  const word = fc.string({ unit: letters, minLength: 6, maxLength: 9 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(word, { minLength: 1, maxLength: 3 }),
      fc.nat(),
      fc.nat(3),
      letters,
      async (words, place, kind, letter) => {
        const name = words.join(' ');
        const at = place % (name.length - 1);
        const [head, one, next, tail] = [name.slice(0, at), name[at], name[at + 1], name.slice(at + 2)];
        const slipped = head + [next, letter + one + next, letter + next, next + one][kind] + tail;
        fc.pre(slipped !== name);
        expect(await groupsAmong([name, slipped])).toEqual([[name, slipped].sort()]);
      },
    ),
    runs(40),
  );
});

const SCHEMA = 'Title Maker ( Name Role )* Subject* Year type integer Note access "private"\n';
const STABLE = `%0 V 1
Title: Harbour
Maker:
  # signed
  Name: Turner, J.M.W.
  Role: artist
Subject: sea
Subject: Sea
Year: 1840
Note: Lent by Ada

%0 V 2
Title: harbour.
Maker:
  Name: J M W Turner
Subject: sea
Year: 1840
Note: lent by ada

%0 V 3
Title: Harbour
Maker:
  Name: Turner, J.M.W.
Maker:
  # after him
  Name: Constable, John
Year: 1841

%0 V 4
Title: Mill
Maker:
  # from the label
  Name: Constabel, John

%0 V 5
Title: Mill
Maker:
  Name: Constable, John

%0 V 6
Year: 1900

%0 V 7
Year: 1901
`;

function art() {
  const cwd = scratch({ 'art/Schema': SCHEMA, 'art/Stable': STABLE });
  const qdb = (args, input = '') => run('qdb', args, { cwd, input });
  const text = () => {
    qdb(['stab', 'art']);
    return readFileSync(join(cwd, 'art/Stable'), 'utf8');
  };
  return { cwd, qdb, text };
}

test('the groups come with their counts, the commonest value first and the slips last', () => {
  const { stdout } = art().qdb(['spellings', 'art', 'Name', '--format', 'jsonl']);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    {
      values: [
        { value: 'Turner, J.M.W.', count: 2 },
        { value: 'J M W Turner', count: 1 },
      ],
    },
    {
      values: [
        { value: 'Constable, John', count: 2 },
        { value: 'Constabel, John', count: 1 },
      ],
    },
  ]);
});

test.each(['list', 'json', 'jsonl'])('a %s that is applied changes only those lines, and can be undone', (format) => {
  const { qdb, text } = art();
  const list = qdb(['spellings', 'art', 'Name', '--format', format]).stdout;
  expect(qdb(['spellings', 'art', 'Name', '--apply', '-', '--dry-run'], list).stdout).toContain(
    '-  Name: J M W Turner',
  );
  expect(text()).toBe(STABLE);
  expect(qdb(['spellings', 'art', 'Name', '--apply', '-'], list.replaceAll('\n', '\r\n')).stderr).toContain(
    'Changed 2 records.',
  );
  expect(text()).toBe(STABLE.replace('J M W Turner', 'Turner, J.M.W.').replace('Constabel', 'Constable'));
  qdb(['undo', 'art']);
  expect(text()).toBe(STABLE);
});

test('a query narrows what is changed, and repeats that become one are kept once', () => {
  const { qdb, text } = art();
  qdb(['spellings', 'art', 'Subject', '#1', '--apply', '-'], '"the sea"\n"sea"\n"Sea"\n');
  expect(text()).toBe(STABLE.replace('Subject: sea\nSubject: Sea', 'Subject: the sea'));
});

test('a review takes a number or a new spelling, and asks again after anything else', () => {
  const { qdb, text } = art();
  expect(qdb(['spellings', 'art', 'Name', '--review'], 'n\nq\n').stderr).toContain('Changed 0 records.');
  expect(qdb(['spellings', 'art', 'Name', '--review'], '3\n2\n=John Constable\n').stderr).toContain(
    'Changed 4 records.',
  );
  expect(text()).toBe(
    STABLE.replaceAll('Turner, J.M.W.', 'J M W Turner').replace(/Constab.., John/g, 'John Constable'),
  );
});

test('a faulty list is refused whole, with its place', () => {
  const { qdb, text } = art();
  const apply = (list, name = 'Name') => qdb(['spellings', 'art', name, '--apply', '-'], list);
  const good = '"Turner"\n"J M W Turner"\n\n';
  expect(apply(`${good}  2  Constable\n`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('standard input:4:'),
  });
  expect(apply(`${good}"Other"\n"Turner"\n`).stderr).toContain('is in the group of "Turner" and in that of "Other"');
  expect(apply('"soon"\n"1840"\n', 'Year').status).toBe(1);
  expect(apply('"Turner"\n"Turnip"\n').stderr).toContain('No record has the Name "Turnip"');
  expect(text()).toBe(STABLE);
});

test('records entered twice agree in every attribute named, but for spelling', () => {
  const { qdb } = art();
  const groups = (...args) => qdb(['duplicates', 'art', '--format', 'numbers', '--by', ...args]).stdout;
  expect(groups('Title')).toBe('1 2 3\n4 5\n');
  expect(groups('Title,Name')).toBe('1 2\n4 5\n');
  expect(groups('Title,Maker')).toBe('4 5\n');
  expect(groups('Year,Subject')).toBe('1 2\n');
  expect(groups('Title', 'not #1')).toBe('2 3\n4 5\n');
  expect(qdb(['duplicates', 'art', '--by', 'Year', '--format', 'jsonl']).stdout).toBe(
    '{"_group":1,"_id":1,"Year":1840}\n{"_group":1,"_id":2,"Year":1840}\n',
  );
  expect(qdb(['duplicates', 'art', '--by', 'Titel']).stderr).toContain('Did you mean "Title"?');
});

test('the public view knows no spelling of what is private', async () => {
  const folder = join(art().cwd, 'art');
  expect(await (await Relation.open(folder)).spellings('Note')).toHaveLength(1);
  const visitor = await Relation.open(folder, { public: true });
  await expect(visitor.spellings('Note')).rejects.toThrow(/no attribute|Unknown/i);
  await expect(visitor.duplicateRecords(['Note'])).rejects.toThrow(/no attribute|Unknown/i);
});
