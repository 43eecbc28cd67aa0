import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { exportRecords, makeReport, Relation } from '../../src/index.js';
import { SqlConnection } from '../../src/sql/connection.js';
import { run, scratch, writeFiles } from '../support/scratch.js';

const stable = (...records) =>
  records.map((lines, at) => `%0 V ${at + 1}\n${lines.replaceAll('|', '\n')}\n`).join('\n');

const FILES = {
  'people/Schema': `Public = "not Name:hidden"  DateOrder = "dmy"
    Code unique  Name role "title"  Born type integer  Seen type date format "%B %Y"  Address  Phone access "private"
    Teacher type link "." by "Code"`,
  'people/Stable': stable(
    'Code: ann|Name: Ann <Vale>|Born: 1775|Seen: 02/03/1800|Address: 1 Quay|Phone: 555|Teacher: zoe',
    'Code: Zoé|Name: Bo Li',
    'Code: twin|Name: Bo Li|Born: 1801',
    'Code: secret|Name: Hidden One|Born: 1900',
  ),
  'works/Schema': `Number type integer unique role "number"  Title  Maker type link "people" by "Code" *
    PartOf type link "." by "Number" role "parent"  Value type real format "£%.2f" access "private"`,
  'works/Stable': stable(
    'Number: 1|Title: Album|Maker: ANN|Value: 10',
    'Number: 10|Title: Dusk|Maker: zoe|Maker: twin|PartOf: 1|Value: 2.5',
    'Number: 2|Title: Quay|Maker: gone|PartOf: 001',
    'Number: 3|Title: Leaf|Maker: secret|PartOf: 2',
  ),
  'loans/Schema': 'Title  Borrower type link "people" by "Code"  Line ( Object type link "works" by "Number"  Note )*',
  'loans/Stable': stable('Title: Spring|Borrower: ann|Line:|  Object: 1|  Note: framed|Line:|  Object: 10'),
};

function museum() {
  const cwd = scratch(FILES);
  const open = async (name, options) => {
    const relation = await Relation.open(join(cwd, name), options);
    onTestFinished(() => relation.close());
    return relation;
  };
  const report = async (name, template, options = {}) => {
    const isOwn = template.includes('{');
    if (isOwn) writeFiles(cwd, { 't.txt': template });
    const relation = await open(name, { public: options.public });
    const files = makeReport(relation, isOwn ? join(cwd, 't.txt') : template, options);
    for await (const file of files) return file.text;
  };
  const sql = async (name, options) => {
    const connection = await SqlConnection.open([await open(name, options)]);
    return async (statement) => {
      for await (const { rows } of connection.run(statement)) return rows;
    };
  };
  return { cwd, open, report, sql, qdb: (...words) => run('qdb', words, { cwd }) };
}

describe('chosen columns', () => {
  test('a table shows titles, a broken link by its key, and what lies behind a link', () => {
    const print = 'Maker,Maker.Born,maker.seen,Maker.Teacher,PartOf';
    const { stdout, stderr } = museum().qdb('search', 'works', '--format', 'table', '--print', print);
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => line.trim().split(/ {2,}/).join('|')),
    ).toEqual([
      '#|Maker|Maker.Born|Maker.Seen|Maker.Teacher|PartOf',
      '1|Ann <Vale>|1775|March 1800|Bo Li',
      '2|Bo Li; Bo Li|–; 1801|Album',
      '3|gone (not found)|Album',
      '4|Hidden One|1900|Quay',
    ]);
    expect(stderr).toContain('In Maker, 1 key leads nowhere, such as "gone"');
  });

  test('a facet has titles in a table, and keys in other formats', () => {
    const facet = (format) => museum().qdb('search', 'works', '#4', '--facet', 'Maker', '--format', format).stdout;
    expect([facet('table'), facet('csv')]).toEqual([expect.stringContaining('Hidden One'), 'value,count\nsecret,1\n']);
  });

  test('exports keep the key, and the nth value with the nth link', async () => {
    const works = await museum().open('works');
    const exported = (format) =>
      text(exportRecords(works, format, { query: '#2', attributes: ['Maker', 'Maker.Born'] }));
    expect(await exported('csv')).toBe('Maker,Maker.Born\nzoe; twin,; 1801\n');
    expect(JSON.parse(await exported('jsonl'))).toEqual({ _id: 2, Maker: ['zoe', 'twin'], 'Maker.Born': [null, 1801] });
    expect(await exported('rec')).toContain('Maker_Born: 1801');
    await expect(exported('classic')).rejects.toThrow('none from behind a link');
    const sheet = exportRecords(works, 'csv', { attributes: ['Maker.Born'], forEditing: true });
    await expect(text(sheet)).rejects.toThrow('none from behind a link');
  });

  test('a name goes through a group and two links, and a wrong one is explained', () => {
    const { qdb } = museum();
    const { stdout } = qdb('search', 'loans', '--format', 'jsonl', '--print', 'Object.Maker.Code');
    expect(JSON.parse(stdout).Line).toEqual([
      { 'Object.Maker.Code': ['ann'] },
      { 'Object.Maker.Code': ['Zoé', 'twin'] },
    ]);
    expect(qdb('search', 'works', '--print', 'Maker.Bron').stderr).toContain('Did you mean "Born"?');
  });
});

test('the library follows links', async () => {
  const works = await museum().open('works');
  const followed = await works.follow(await works.search('#1 or #3'), 'Maker');
  expect(followed).toMatchObject([
    [{ key: 'ANN', title: 'Ann <Vale>', record: { record: { Born: 1775 } } }],
    [{ key: 'gone', title: undefined, record: undefined }],
  ]);
  expect(await (await works.target('Maker')).count('Born<1800')).toBe(1);
  await expect(works.target('Title')).rejects.toThrow('is not a link');
});

describe('in a template', () => {
  test("a link prints as a title, and holds its target's attributes", async () => {
    const { report } = museum();
    const line =
      '{{ Maker }}/{{ Maker.text }}/{{ Maker.Born }}/{{ Maker.Teacher.Name }}/{{ PartOf.PartOf }}/{{ _born }}\n';
    expect((await report('works', line)).split('\n')).toEqual([
      'Ann <Vale>/ANN/1775/Bo Li//1775',
      'Bo Li, Bo Li/zoe, twin/1801///1801',
      'gone (not found)/gone////',
      'Hidden One/secret/1900//Album/1900',
      '',
    ]);
    await expect(report('works', '{{ PartOf.Titel }}', { query: '#1' })).rejects.toThrow('Did you mean "Title"?');
  });

  test('two targets of one title are two groups, and a link equals its key and its title', async () => {
    const { report } = museum();
    const groups = (name) => `{% assign all = records | group_by: '${name}' %}{{ all | map: 'name' }}`;
    expect(await report('works', groups('Maker'), { query: '#1 or #2' })).toBe('Ann <Vale>, Bo Li, Bo Li');
    expect(await report('works', groups('Maker.Born'))).toBe('1775, 1801, 1900');
    const found = (value) => `{{ records | where: 'Maker', '${value}' | map: 'Title' }}`;
    expect(await report('works', `${found('ann')} ${found('bo li')}`)).toBe('Album Dusk');
  });

  test('grouped by what lies behind a link, a record brings only the links that fit', async () => {
    const groups =
      "{% assign all = records | group_by: 'Maker.Code' %}{% for one in all %}{{ one.items.Maker.text }};{% endfor %}";
    expect(await museum().report('works', groups, { query: '#2' })).toBe('twin;zoe;');
  });

  test('a loan letter has the address and the objects, and a private value only by name', async () => {
    const { report } = museum();
    const letter = await report('loans', 'loan');
    expect(letter).toMatch(/1 Quay.*Dear Ann &lt;Vale&gt;.*the 2 objects.*<cite>Album.*<cite>Dusk/s);
    expect(letter).not.toMatch(/£|555/);
    const insured = await report('loans', 'loan', { totals: ['Object.Value'], attributes: ['Note'] });
    expect(insured).toMatch(/Album.*framed.*£10\.00.*Dusk.*£2\.50.*Total.*£12\.50/s);
  });

  test('a finding aid has each record once, under its nearest ancestor, even in a cycle', async () => {
    const { cwd, report } = museum();
    const tree =
      '{% assign all = records | tree %}{% for one in all %}{{ one.depth }}{{ one.record.Title }} {% endfor %}';
    expect(await report('works', 'finding-aid')).toMatch(/>Album<.*>Quay<.*>Leaf<.*>Dusk</s);
    expect(await report('works', tree, { query: 'not #3' })).toBe('0Album 1Leaf 1Dusk ');
    expect(await report('works', tree, { sort: ['Title'] })).toBe('0Album 1Dusk 1Quay 2Leaf ');
    appendFileSync(
      join(cwd, 'works/Stable'),
      '\nNumber: 7\nTitle: Egg\nPartOf: 8\n\nNumber: 8\nTitle: Hen\nPartOf: 7\n',
    );
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    expect(await report('works', tree, { query: 'egg or hen', onWarning })).toBe('0Egg 1Hen ');
    expect(warnings.join()).toContain('cycle');
    await expect(report('people', 'finding-aid')).rejects.toThrow('people is no tree');
  });
});

describe('SQL', () => {
  const JOIN = (on) => `SELECT m._parent, p.Code FROM works_Maker m JOIN people p ON ${on} ORDER BY 1, m._position`;

  test("joins a link to its key as links compare them, by an index, and sees the target's edits", async () => {
    const { cwd, sql } = museum();
    const ask = await sql('works');
    const rows = [
      [1, 'ann'],
      [2, 'Zoé'],
      [2, 'twin'],
      [4, 'secret'],
    ];
    expect([await ask(JOIN('p.Code = m.Maker')), await ask(JOIN('m.Maker = p.Code'))]).toEqual([rows, rows]);
    expect(String(await ask(`EXPLAIN QUERY PLAN ${JOIN('p.Code = m.Maker')}`))).toMatch(
      /INDEX (people by Code|works_Maker by Maker)/,
    );
    appendFileSync(join(cwd, 'people/Stable'), '\nCode: Gone\n');
    expect(await ask(JOIN('p.Code = m.Maker'))).toContainEqual([3, 'Gone']);
  });

  test('walks a tree by an index, and a change leaves the spelling of its links', async () => {
    const { open, sql } = museum();
    const ask = await sql('works');
    const under = `WITH RECURSIVE under(n) AS (SELECT 1 UNION SELECT Number FROM works JOIN under ON PartOf = n) SELECT n FROM under`;
    expect((await ask(`${under} ORDER BY n`)).flat()).toEqual([1, 2, 3, 10]);
    expect(String(await ask(`EXPLAIN QUERY PLAN ${under}`))).toContain('INDEX works by PartOf');
    await ask("UPDATE works SET Title = 'Pier' WHERE _id = 3");
    expect((await (await open('works')).get(3)).values).toMatchObject({ Title: 'Pier', PartOf: '001' });
    await expect(ask('UPDATE people SET Born = 1')).rejects.toThrow('people is here only to be joined');
  });
});

test('the public view holds in tables, templates, the library and SQL', async () => {
  const { qdb, open, report, sql } = museum();
  const table = (print) => qdb('search', 'works', '--public', '--format', 'table', '--print', print);
  expect(table('Maker,Maker.Born').stdout).toMatch(/^(?!.*(Hidden|secret|1900)).*Ann <Vale>/s);
  expect(table('Maker.Phone').stderr).toContain('Unknown attribute "Phone"');
  await expect(report('works', '{{ Maker.Phone }}', { public: true })).rejects.toThrow('Unknown attribute "Phone"');
  expect(await (await (await open('works', { public: true })).target('Maker')).count()).toBe(3);
  const ask = await sql('works', { public: true });
  expect(String(await ask('SELECT * FROM people'))).toMatch(/^(?!.*(Hidden|555)).*Ann <Vale>/s);
});

test('a missing relation stops no table, report or SQL', async () => {
  const { cwd, qdb, report } = museum();
  rmSync(join(cwd, 'people'), { recursive: true });
  expect(qdb('search', 'works', '--format', 'table').stdout).toContain('ANN (not found)');
  expect(await report('works', '{{ Maker }}{{ Maker.Born }}', { query: '#1' })).toBe('ANN (not found)');
  const { stdout, stderr } = qdb('sql', 'works', '--format', 'csv', '-e', 'SELECT count(*) AS n FROM works');
  expect([stdout, stderr]).toEqual(['n\n4\n', expect.stringContaining('works.Maker has no table to be joined to')]);
});
