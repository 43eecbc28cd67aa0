import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { sample } from '../support/samples.js';
import { run, scratch } from '../support/scratch.js';
import { reporter, visible } from './support.js';

const PAGES = ['catalog', 'labels', 'postcards', 'letter', 'loan', 'list'];
const PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="30"><rect width="9" height="9"/></svg>';

describe('the built-in templates', () => {
  test.each([
    ['a number alone', 'N type integer', 'N: 4711', '4711'],
    ['only groups', 'A ( B ( C* )* )*', 'A:\n B:\n  C: deep', 'deep'],
    ['names of their own', 'records size heading', 'records: one\nsize: two\nheading: three', 'one'],
    ['another language', '題名 作者', '題名: 地図\n作者: 某', '地図'],
    ['markup', 'Title verbosename "<i>" Note', 'Title: <script>\nNote: <script>', '&lt;script&gt;'],
  ])('show a record of %s, and do without any', async (_, schema, record, shown) => {
    const { report } = await reporter(schema, [record]);
    for (const template of PAGES) {
      const [{ text }] = await report(template);
      expect(visible(text), template).toContain(shown);
      expect(text).not.toMatch(/<script|<i>|undefined|\[object/);
      expect(await report(template, { query: '#2' })).toHaveLength(1);
    }
    expect(visible((await report('summary'))[0].text)).toContain('Total| 1|100.0%');
    expect(await report('mail')).toHaveLength(1);
  });

  test('find the parts of a caption, keep an attribution, and can be corrected', async () => {
    const { report, warnings } = await reporter(
      'Accession Title Contributor ( Name Role Born type integer )* Year type integer Medium Credit Scan type image',
      [
        'Accession: N1\nTitle: Dusk\nContributor:\n Name: Ann Vale\n Role: after\n Born: 1775\nYear: 1839\nMedium: Oil\nCredit: Gift\nScan: a.svg',
        'Title: Lost\nScan: gone.png',
      ],
      { 'a.svg': PICTURE },
    );
    const [{ text }] = await report('catalog');
    expect(visible(text)).toContain('Ann Vale (after) born 1775 Dusk, 1839 Oil Gift&nbsp;· N1');
    expect(text.match(/<img src="data:image/g)).toHaveLength(1);
    expect(warnings).toEqual([expect.stringContaining('Record 2: gone.png: no such file')]);
    const [corrected] = await report('labels', { roles: { title: ['Medium'], date: [] } });
    expect(corrected.text).toContain('<cite>Oil</cite></p>');
    expect((await report('postcards'))[0].text).toContain('class="turned"');
    expect((await PostalMime.parse((await report('mail'))[0].text)).attachments).toHaveLength(1);
  });

  test('address labels go to each address, and start where the sheet is unused', async () => {
    const { report } = await reporter('Title FirstName LastName Address ( Street City )*', [
      'Title: Dr\nFirstName: A\nLastName: Sample\nAddress:\n Street: 1 Road\n City: X\nAddress:\n Street: 2 Lane',
    ]);
    const [{ text }] = await report('labels', { variables: { skip: '20' } });
    expect(visible(text).trim()).toBe('A Sample 1 Road X A Sample 2 Lane');
    expect(text.match(/class="sheet"/g)).toHaveLength(2);
  });

  test('a letter holds nothing of another borrower', async () => {
    const { report } = await reporter('Title Loan ( Borrower Phone )*', [
      'Title: Dusk\nLoan:\n Borrower: Ann\n Phone: 111\nLoan:\n Borrower: Bob\n Phone: 222',
    ]);
    const letters = (await report('letter', { each: '{{ Borrower }}' })).map(({ name, text }) => [
      name,
      visible(text).match(/\b(Ann|Bob|111|222)\b/g),
    ]);
    expect(letters).toEqual([
      ['Ann.html', ['Ann', 'Ann', '111']],
      ['Bob.html', ['Bob', 'Bob', '222']],
    ]);
  });

  test('add up money but not years, and count a record once however many groups it is in', async () => {
    const { report } = await reporter('Title Year type integer Value type real format "$%.2f" Tag*', [
      'Title: a\nYear: 1900\nValue: 0.1\nTag: x\nTag: y',
      'Title: b\nYear: 1901\nValue: 0.2\nTag: x',
      'Title: c\nValue: lots',
    ]);
    const shown = async (template) => visible((await report(template, { groupBy: ['Tag'] }))[0].text);
    expect(await shown('summary')).toContain(
      'x| 2|66.7%|$0.30| | y| 1|33.3%|$0.10| | Not given| 1|33.3%|?| | Total| 3|100.0%|$0.30 (1 left out)|',
    );
    expect(await shown('list')).toMatch(
      /x \(2\)\|\$0.30.*y \(1\)\|\$0.10.*Total \(3\)\|\$0.30 \(1 left out\).*counts it once/,
    );
  });
});

describe('qdb report', () => {
  const qdb = (cwd, ...args) => run('qdb', ['report', 'library', ...args], { cwd });

  test('writes a file for each record, all or none, and replaces none unasked', () => {
    const cwd = scratch({ 't.txt': '{{ Title }}', 'bad.txt': '{% if _id == 3 %}{{ Titel }}{% endif %}' });
    sample('library', cwd);
    const args = ['--limit', '3', '--name', '../{{ Language }}', '-o', 'out'];
    expect([qdb(cwd, '-t', 'bad.txt', ...args).status, existsSync(join(cwd, 'out'))]).toEqual([2, false]);
    expect(qdb(cwd, '-t', 't.txt', ...args).stderr).toBe('Wrote 3 files to out\n');
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['English-2.txt', 'English.txt', 'German.txt']);
    expect(readFileSync(join(cwd, 'out/English.txt'), 'utf8')).toBe('Pride and Prejudice');
    expect(qdb(cwd, '-t', 't.txt', ...args)).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(qdb(cwd, '-t', 't.txt', ...args, '--force').status).toBe(0);
  });

  test.each([
    [[], 'Say which report with --template: stock, catalog'],
    [['-t', 'lables'], 'Did you mean "labels"?'],
    [['-t', 'mail'], 'Name a folder with -o'],
    [['-t', 'list', '-o', 'a.pdf'], 'print that from a browser'],
    [['-t', 'list', '-o', 'library/Stable'], "the relation's own text"],
    [['-t', 'list', '--total', 'Prize'], 'Did you mean "Price"?'],
    [['-t', 'list', '--role', 'titel=Notes'], 'Did you mean "title"?'],
  ])('refuses %j', (args, message) => {
    const cwd = scratch();
    sample('library', cwd);
    expect(qdb(cwd, ...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});
