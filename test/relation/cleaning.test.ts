import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { catalog, STABLE } from '../support/editing.js';
import { relationOf } from '../support/relations.js';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';
import { FILES, shelf, stable, textsOf, valuesOf } from './links/shelf.js';

const lines = (text) => text.replaceAll('|', '\n');
const of = (schema, ...records) => relationOf(schema, records.map(lines));
const bodyOf = async (relation, id = 1) => (await relation.get(id)).text.split('\n').slice(1, -1).join('|');
const fileOf = (folder, name) => readFileSync(join(folder, name), 'utf8');

describe('replace', () => {
  test.each([
    ['a.b a.b axb', { find: 'a.b', with: '$1' }, '$1 $1 axb'],
    ['Sea sea', { find: 'sea', with: 'bay' }, 'Sea bay'],
    ['Sea sea', { find: 'sea', with: 'bay', ignoreCase: true }, 'bay bay'],
    ['cafe\u0301 cafe', { find: 'café', with: 'inn' }, 'inn cafe'],
    ['cafe\u0301 cafe', { find: 'cafe', with: 'inn' }, 'cafe\u0301 inn'],
    ['Vale, Ann 🎨', { find: '^(\\pL+), (?P<first>.*)', with: `\${first} $1 $$`, regex: true }, 'Ann 🎨 Vale $'],
    ['sea', { find: '.*', with: '[$&]', regex: true }, '[sea]'],
    ['a🎨', { find: 'x*', with: '-', regex: true }, '-a-🎨-'],
    ['ab', { find: '(x)?b', with: '$1\\n\\n%0 V 9', regex: true }, 'a\n\n%0 V 9'],
    [`${'a'.repeat(5000)}!`, { find: '^(a+)+$', with: '', regex: true }, `${'a'.repeat(5000)}!`],
  ])('case %#', async (title, replacement, expected) => {
    const { relation } = await of('Title', `Title: ${title}`);
    await relation.replace('*', { in: 'Title', ...replacement });
    expect(await valuesOf(relation, 'Title')).toEqual([expected]);
  });

  test('an empty value and a new repeat go, and comments and other attributes stay', async () => {
    const { relation } = await of('Title Tag*', 'Title: xs|Tag: boats|# s|Tag: s|Tag: boat|Tag: oars|Tags: s');
    await relation.replace('*', { in: 'tag', find: 's', with: '' });
    expect(await bodyOf(relation)).toBe('Title: xs|# s|Tag: boat|Tag: oar|Tags: s');
  });

  test('a changed key is carried to its links', async () => {
    const { people, works } = await shelf();
    await people.replace('*', { in: 'Code', find: '-a', with: '-anna' });
    expect((await works.get(1)).values.Maker).toEqual(['vale-anna', 'roe-b']);
  });

  test.each([
    ['--in Year --find 5 --with x', 'Year must be a whole number'],
    ['--in Code --find B --with a', 'Code must be unique'],
    ['--in Title --find Mill --with=', 'Title is required'],
    ['--in Titel --find a --with b', 'Did you mean "Title"'],
    ['--in Title --find a', 'Give the new text with --with'],
    ['--in Title --regex --find ( --with b', 'cannot be used'],
    ['--in Title --regex --find (a) --with $2', '$2 names no group'],
    ['--in Title --regex --find (a) --with \\1', 'Write $1'],
  ])('qdb replace %s is refused', (flags, message) => {
    const { qdb, file } = catalog();
    expect(qdb('replace', '*', ...flags.split(' ')).stderr).toContain(message);
    expect(qdb('search', '*').stdout).toBe(`${file('Stable')}\n`);
  });

  test('the command shows a dry run, and reaches into a group', () => {
    const { qdb, text } = catalog();
    const flags = ['#1', '--in', 'Contributor', '--find', 'Ann', '--with', 'Anne'];
    expect(qdb('replace', ...flags, '--dry-run').stdout).toContain('-  Name: Ann\n+  Name: Anne\n');
    expect(text()).toBe(STABLE);
    expect(qdb('replace', ...flags).stderr).toContain('Changed 1 record.');
    expect(text()).toBe(STABLE.replace('Ann', 'Anne'));
  });
});

describe('combine', () => {
  const SCHEMA = 'Title Tag* Frame ( Wood Width ) By ( Name Role )* Image type image Part type region *';

  test.each([
    ['Title: A|Tag: x', '# seen|Title: A|Tag: y|Tag: x|Odd: 1', '# seen|Title: A|Tag: x|Tag: y|Odd: 1'],
    ['Tag: sea', 'Title: B|Tag: Sea|stray', 'Title: B|Tag: sea|# from record 2: Tag: Sea|stray'],
    ['Title: A', 'Title: B|+ more', 'Title: A|# from record 2: Title: B|# from record 2: + more'],
    ['Frame:|\tWood: oak', 'Frame:|  # inner|  Width: 2', 'Frame:|\tWood: oak|\t# inner|\tWidth: 2'],
    [
      'Frame:|  Wood: oak',
      'Frame:|  Wood: ash|  Width: 2',
      'Frame:|  Wood: oak|# from record 2: Frame:|# from record 2:   Wood: ash|# from record 2:   Width: 2',
    ],
    [
      'By:|  Name: Ann',
      'By:|  Name: Ann|  Role: after|By:|  Name: Bob',
      'By:|  Name: Ann|  Role: after|By:|  Name: Bob',
    ],
    [
      'By:|  Name: Ann',
      'By:|  Name: Ann|  Role: after|By:|  Name: Ann|  Role: printer',
      'By:|  Name: Ann|  Role: after|By:|  Name: Ann|  Role: printer',
    ],
    ['Title: A', 'Image: b.png|Part: sun 1,1,2,2', 'Title: A|Image: b.png|Part: sun 1,1,2,2'],
    [
      'Image: a.png',
      'Image: b.png|Part: sun 1,1,2,2',
      'Image: a.png|# from record 2: Image: b.png|# from record 2: Part: sun 1,1,2,2',
    ],
    ['Title: A|+ b', 'Title: A|# why|+ b', '# why|Title: A|+ b'],
    ['Title: A', '# identity 0123abcd-abcdefgh of record 2|Title: A', 'Title: A'],
  ])('%j and %j', async (first, second, expected) => {
    const { relation } = await of(SCHEMA, first, second);
    await relation.combine([1, 2]);
    expect(await bodyOf(relation)).toBe(expected);
    expect(await relation.count()).toBe(1);
  });

  test('links move in every relation, and one undo takes all of it back', async () => {
    const { people, works } = await shelf();
    const before = [await textsOf(people), await textsOf(works)];
    const { setAside, relinked } = await people.combine([1, 2]);
    expect(setAside.map(({ text }) => text)).toEqual(['roe-b', 'Ben Roe']);
    expect(relinked).toEqual([{ relation: works.folder, ids: [1, 2] }]);
    expect(await valuesOf(works, 'Maker')).toEqual([['vale-a'], ['vale-a'], ['nobody']]);
    await works.undo();
    expect([await textsOf(people), await textsOf(works)]).toEqual(before);
  });

  test('a key and a broken link come along where there is room', async () => {
    const { people, works } = await shelf({ ...FILES, 'people/Stable': stable('Name: Anna', 'Code: vale-a') });
    expect((await people.combine([1, 2])).relinked).toEqual([]);
    await works.combine([1, 3]);
    expect((await works.get(1)).values.Maker).toEqual(['vale-a', 'roe-b', 'nobody']);
  });

  test('in a tree, no record becomes its own parent or ancestor', async () => {
    const schema = 'Id unique Up type link "." by "Id" role "parent"';
    const { relation } = await of(schema, 'Id: top', 'Id: a|Up: top', 'Id: b|Up: a', 'Id: c|Up: b', 'Id: d|Up: c');
    await expect(relation.combine([5, 2])).rejects.toThrow('a part of itself');
    await relation.combine([3, 2]);
    expect(await valuesOf(relation, 'Up')).toEqual([undefined, 'top', 'b', 'c']);
  });

  test('nor by gaining a key, though a record on an old cycle may change its own', async () => {
    const schema = 'Id unique Up type link "." by "Id" role "parent"';
    const { relation } = await of(
      schema,
      'Up: b',
      'Id: a',
      'Id: b|Up: a',
      'Id: c|Up: d',
      'Id: d|Up: c',
      'Id: e|Up: f',
      'Id: f|Up: gone',
    );
    await expect(relation.combine([1, 2])).rejects.toThrow('a part of itself');
    await expect(relation.changeAll('#6', ['Id=gone'])).rejects.toThrow('a part of itself');
    await relation.changeAll('#4', ['Id=x']);
    expect(await valuesOf(relation, 'Id')).toEqual([undefined, 'a', 'b', 'x', 'd', 'e', 'f']);
  });

  test('nothing that was kept back becomes public', async () => {
    const { relation, folder } = await of(
      'Public = "Status=shown has(Title)"\nTitle Status Price access "private" Tag*',
      ...['Title: A|Status: shown', 'Status: draft|Tag: secret', 'Status: shown|Tag: hidden', 'Title: D'],
      'Title: E|Status: shown|Price: 9',
    );
    await expect(relation.combine([1, 2])).rejects.toThrow('Record 2 is not public');
    await expect(relation.combine([3, 4], { dryRun: true })).rejects.toThrow('Record 3 is not public');
    await relation.combine([1, 5]);
    const shown = await Relation.open(folder, { public: true });
    expect(await textsOf(shown)).toBe('%0 V 1\nTitle: A\nStatus: shown\n');
    await relation.combine([2, 1]);
    expect(await shown.count()).toBe(0);
    shown.close();
  });

  test('nor does a record of another relation, by way of its link', async () => {
    const { people } = await shelf({
      'people/Schema': 'Code unique Living',
      'people/Stable': stable('Code: a|Living: no', 'Code: b|Living: yes'),
      'works/Schema': 'Public = "Maker(Living=no)"\nMaker type link "people" by "Code"',
      'works/Stable': stable('Maker: a', 'Maker: b'),
    });
    await expect(people.combine([1, 2])).rejects.toThrow(/Record 2 of .*works is not public/);
    await people.combine([2, 1]);
  });

  test('the command says what it set aside, and refuses what names no two records', () => {
    const { qdb, text } = catalog();
    expect(qdb('combine', '1').stderr).toContain('two or more');
    expect(qdb('combine', '1', '1').stderr).toContain('two or more');
    expect(qdb('combine', '1', '9').stderr).toContain('There is no record 9');
    expect(qdb('combine', '1', 'mill').stderr).toContain('by its number');
    expect(qdb('combine', '3', '#2', '--dry-run').stdout).toContain('+Code: B\n');
    expect(text()).toBe(STABLE);
    expect(qdb('combine', '3', '2').stderr).toContain('Year "18O5" of record 2 is kept as a comment.');
  });
});

describe('split', () => {
  const split = (relation, splits, options) =>
    relation.changeSchema(relation.schema.text, { split: splits, ...options });
  const into = (...names) => ({ A: { at: ',', into: names } });

  test.each([
    ['A # list\nB\n', { A: ';' }, 'a: x; y;;z|B: p;q', 'A* # list\nB\n', 'a: x|a: y|a: z|B: p;q'],
    ['A type date\n', { A: '\n' }, 'A: 1839|# why|+ 1840', 'A type date *\n', 'A: 1839|A: 1840|# why'],
    ['A*\n', { A: ';' }, 'A: ;|A:   x', 'A*\n', 'A: ;|A:   x'],
    ['A\nZ\n', into('B', 'C'), 'A: x, y, z|Z: 1', 'B\nC\nZ\n', 'B: x|C: y, z|Z: 1'],
    ['A required # t\n', into('A', 'C'), 'A: x, y', 'A required # t\nC\n', 'A: x|C: y'],
    ['G ( A Z )*\n', into('B', 'C'), 'G:|  A: , y|G:|  A: x', 'G ( B C Z )*\n', 'G:|  C: y|G:|  B: x'],
    ['A*\n', into('B', 'C'), 'A: x, y|A: z', 'A ( B C )*\n', 'A:|  B: x|  C: y|A:|  B: z'],
    ['A access "private"\n', into('B', 'C'), 'A: x,y', 'B access "private"\nC access "private"\n', 'B: x|C: y'],
  ])('%j by %j', async (schema, splits, record, newSchema, newRecord) => {
    const { relation, folder } = await of(schema, record);
    await split(relation, splits);
    expect([fileOf(folder, 'Schema'), await bodyOf(relation)]).toEqual([newSchema, newRecord]);
  });

  test.each([
    ['A B C', 'A: x, y|C: z', 'where there is a value already'],
    ['A', 'A: x, y|C: z', 'where there is a value already'],
    ['A access "private" B', 'A: x', 'A is private and B is not'],
    ['A unique', 'A: x', 'is unique'],
    ['A* Z', 'A: x, y|  Z: 1', 'would be misread'],
  ])('%j with %j is refused', async (schema, record, message) => {
    const { relation, folder } = await of(schema, record);
    await expect(split(relation, into('B', 'C'))).rejects.toThrow(message);
    expect([fileOf(folder, 'Schema'), await bodyOf(relation)]).toEqual([schema, record]);
  });

  test('it names the queries that are left with an attribute which has gone', async () => {
    const Searches = lines(
      'Name: one|Query: G(C:x) has(A)||Name: two|Sort: -A|Column: G.C||Name: fine|Query: G.C:a "A"|',
    );
    const { relation } = await relationOf('Public = "not A=x"\nA G ( C )', ['A: x, y'], { Searches });
    const left = async (...names) =>
      (await split(relation, into(...names), { dryRun: true })).steps.filter((step) => step.includes('former'));
    expect(await left('B', 'D')).toEqual([
      'leave Public naming the former A: the public sees nothing until you mend it',
      'leave the saved search "one" naming the former A: mend it in Searches',
      'leave the saved search "two" naming the former A: mend it in Searches',
    ]);
    expect(await left('A', 'D')).toEqual([]);
    const { steps } = await relation.changeSchema('Public = "not B=x"\nB', { rename: { A: 'B' }, dryRun: true });
    expect(steps.filter((step) => step.includes('former'))).toEqual([
      'leave the saved search "one" naming the former G, G.C: mend it in Searches',
      'leave the saved search "two" naming the former G.C: mend it in Searches',
      'leave the saved search "fine" naming the former G.C: mend it in Searches',
    ]);
  });

  test('the command counts what it guessed, and types the parts', () => {
    const { qdb, file } = catalog({ Schema: 'Size\n', Stable: stable('Size: 2 x 3', 'Size: large', 'Size: 1x2x3') });
    const { stdout } = qdb('schemamod', '--split', 'Size=x', '--into', 'High,Wide', '--type', 'High=integer');
    expect(stdout).toContain('split Size at "x" into High, Wide: 2 values in 2 records, to 4 parts');
    expect(stdout).toContain('put whole into High: 1 value in 1 record (record 2 "large")');
    expect(stdout).toContain('leave further parts in Wide: 1 value in 1 record (record 3 "1x2x3")');
    expect(stdout).toContain('keep High with 1 new mistake');
    expect(file('Schema')).toBe('High type integer\nWide\n');
    expect(qdb('schemamod', '--into', 'A,B').stderr).toContain('--into goes with one --split');
  });
});

describe.each([
  ['replace', (works, dryRun) => works.replace('*', { in: 'Lender', find: ',', with: '', dryRun })],
  ['respell', (works, dryRun) => works.respell('Lender', [['Ann Vale', 'Vale, Ann']], { dryRun })],
  ['split', (works, dryRun) => works.changeSchema(works.schema.text, { split: { Lender: ',' }, dryRun })],
  ['extract', (works, dryRun) => works.extract('Lender', { into: 'people', dryRun })],
])('%s', (_, change) => {
  const Stable = stable('Title: draft\nLender: Roe, Bob', 'Title: Jug\nLender: Vale, Ann', 'Lender: Roe, Bob');
  async function worksWith(query, more = '') {
    const folder = scratch({ 'works/Schema': `Public = "${query}"\nTitle Lender ${more}\n`, 'works/Stable': Stable });
    const warnings = [];
    const works = await Relation.open(join(folder, 'works'), { onWarning: (message) => warnings.push(message) });
    onTestFinished(() => works.close());
    return { works, warnings, folder };
  }

  test.each(['', 'Part type link "." by "Code" Code unique'])(
    'makes no record public, as a dry run foresees',
    async (more) => {
      const { works, folder } = await worksWith('not (Lender=\\"Vale, Ann\\" or Title=draft)', more);
      const refusal = /would make 1 record of \S*works \(#2\) public/;
      const foreseen = await change(works, true).then(
        ({ obstacles }) => obstacles?.[0],
        (error) => error,
      );
      expect(foreseen?.message).toMatch(refusal);
      await expect(change(works)).rejects.toThrow(refusal);
      expect(await works.log()).toEqual([]);
      expect(readdirSync(folder)).toEqual(['works']);
    },
  );

  test('goes ahead where Public keeps back the same records', async () => {
    const { works, warnings } = await worksWith('not Title=draft');
    await change(works);
    expect(await works.log()).toHaveLength(1);
    expect(warnings).toEqual([]);
  });

  test('warns where Public has no answer', async () => {
    const { works, warnings } = await worksWith('Tilte=draft');
    await change(works);
    expect(warnings).toContainEqual(expect.stringContaining('It cannot be told whether'));
  });
});

test('a name behind a link is not taken for a slip', async () => {
  const { works } = await shelf();
  await expect(works.spellings('maker.Name')).rejects.toThrow('Maker is a link');
});

test('duplicates points to --by where there are no pictures', () => {
  const { stderr } = catalog({ Schema: 'Id unique Name\n', Stable: '' }).qdb('duplicates');
  expect(stderr).toContain('To compare its records, name attributes, as in --by Name.');
});

describe('on any text', () => {
  const SCHEMA = 'Stabilize = "always"\nTitle\nTag*\nBy ( Name Role )*\nFrame ( Wood )\n';
  const value = fc.constantFrom('ab', 'Ab', 'b;a', 'cab; d', 'é', 'one\n+ two;a');
  const named = (name) => value.map((text) => `${name}: ${text}`);
  const remark = (indent) =>
    fc.nat(999).chain((n) => fc.constantFrom(`# a;${n}`, `Odd: a;${n}`).map((one) => indent + one));
  const some = (...kinds) =>
    fc.tuple(...kinds.map((kind) => fc.option(kind, { freq: 3 }))).map((all) => all.filter(Boolean));
  const group = (name, ...inner) => some(...inner).map((all) => [`${name}:`, ...all].join('\n'));
  const by = group('By', named('  Name'), remark('  '), named('  Role'));
  const record = some(
    remark(''),
    named('Title'),
    named('Tag'),
    named('tag'),
    by,
    by,
    group('Frame', named('\tWood')),
    remark(''),
  )
    .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }))
    .map((all) => ['Tag: z', ...all].join('\n'));
  const isSubsequence = (few, many) => {
    let at = 0;
    for (const line of many) if (line === few[at]) at++;
    return at >= few.length;
  };

  /** Runs a change, first dry. `check` gets the lines before and after; then an undo must bring back every byte. */
  const holds = (change, check) =>
    fc.assert(
      fc.asyncProperty(fc.array(record, { minLength: 3, maxLength: 4 }), async (records) => {
        const { relation, folder } = await relationOf(SCHEMA, records);
        const files = () => [fileOf(folder, 'Stable'), fileOf(folder, 'Schema')];
        const before = files();
        await change(relation, true);
        expect(files()).toEqual(before);
        await change(relation, false);
        await check(before[0].split('\n'), files()[0].split('\n'), relation, records);
        if (files().join() !== before.join()) await relation.undo();
        expect(files()).toEqual(before);
      }),
      runs(15),
    );
  const besidesTags = (all) => all.join('\n').replace(/^tag:.*\n(\+.*\n)*/gim, '');

  test('replace touches only its attribute', () =>
    holds(
      (relation, dryRun) => relation.replace('*', { in: 'Tag', find: 'a', with: 'o', dryRun }),
      async (before, after, relation) => {
        expect(besidesTags(after)).toBe(besidesTags(before));
        expect((await valuesOf(relation, 'Tag')).join()).not.toContain('a');
      },
    ));

  test('split touches only its attribute', () =>
    holds(
      (relation, dryRun) => relation.changeSchema(SCHEMA, { split: { Tag: ';' }, dryRun }),
      (before, after) => {
        expect(besidesTags(after)).toBe(besidesTags(before));
        const letters = (all) => all.join('\n').replace(/^tag:|[;\s]/gim, '');
        expect(letters(after)).toBe(letters(before));
      },
    ));

  test('combine keeps the lines of the others in order, and every line of the one that goes', () =>
    holds(
      (relation, dryRun) => relation.combine([1, 2], { dryRun }),
      async (before, after, relation, records) => {
        const staying = before.toSpliced(before.indexOf('%0 V 2'), records[1].split('\n').length + 2);
        expect(isSubsequence(staying, after)).toBe(true);
        const { text } = await relation.get(1);
        for (const line of records[1].split('\n').filter((one) => !one.endsWith(':'))) {
          expect(text).toContain(line.trim().replace(/^tag/i, 'ag'));
        }
      },
    ));
});
