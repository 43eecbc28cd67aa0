import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { run, scratch } from '../support/scratch.js';
import { imported } from './support.js';

const CSV = 'Title,Year made\nHarbour,1839\nQuay,1901\n';
const SCHEMA = 'Title\nYearMade type integer verbosename "Year made"\n';

describe('qdb import', () => {
  test('ends with what it did, and a query that finds something', () => {
    const cwd = scratch({ 'in.csv': CSV });
    const { stdout, stderr } = run('qdb', ['import', 'out', 'in.csv'], { cwd });
    expect(stdout).toContain('Created out with 2 records');
    expect(stderr).toContain('integer for YearMade');
    expect(run('qdb', [.../Try: qdb (.*)/.exec(stdout)[1].split(' '), '--count'], { cwd }).stdout).toBe('1\n');
  });

  test('suggests a way to split lists that works on what it has just made', () => {
    const cwd = scratch({ 'in.csv': 'Title,Tags,Subject\nDusk,sea; boat,a|b\nQuay,sea,a\n' });
    const said = (...flags) => run('qdb', ['import', 'out', 'in.csv', ...flags], { cwd }).stderr;
    expect(said('--dry-run')).toContain("import with --split 'Tags=;'");
    const [, command] = /repeats, run: qdb (.*)/.exec(said());
    run('qdb', command.replaceAll("'", '').split(' '), { cwd });
    expect(run('qdb', ['search', 'out', 'dusk', '--format', 'jsonl'], { cwd }).stdout).toBe(
      '{"_id":1,"Title":"Dusk","Tags":["sea","boat"],"Subject":["a","b"]}\n',
    );
  });

  test.each([CSV, gzipSync(CSV), '[{"Title":"a"},{"Title":"b"}]', 'Title: a\n\nTitle: b\n'])(
    'knows standard input by its content: %#',
    (input) => {
      expect(run('qdb', ['import', 'out', '-'], { cwd: scratch(), input }).stdout).toContain('2 records');
    },
  );

  test('says how many records were already there only when it has compared them', () => {
    const cwd = scratch({ 'in.csv': CSV, 'out/Schema': SCHEMA, 'out/Stable': 'Title: Quay\n' });
    const said = (...flags) => run('qdb', ['import', 'out', 'in.csv', '--dry-run', ...flags], { cwd }).stderr;
    expect(said()).toContain('2 records added.');
    expect(said('--key', 'Title')).toContain('1 record added, 1 changed, 0 already there.');
  });

  test('--dry-run prints just the Schema, and writes nothing', () => {
    const cwd = scratch({ 'in.csv': CSV });
    expect(run('qdb', ['import', 'out', 'in.csv', '--dry-run'], { cwd }).stdout).toBe(SCHEMA);
    expect(readdirSync(cwd)).toEqual(['in.csv']);
  });

  test.each([
    [['out', 'none.csv'], 1, 'There is no file or folder none.csv'],
    [['out', '*.xlsx'], 1, 'No file matches'],
    [['out', '.'], 1, 'There are no pictures'],
    [['in.csv', 'in.csv'], 1, 'in.csv is a file'],
    [['out', 'in.csv', '--split', 'Title'], 2, "as in 'Subject=;'"],
    [['out', 'in.csv', '--encoding', 'klingon'], 2, 'Unknown encoding'],
  ])('%j fails with a plain message', (args, status, message) => {
    const result = run('qdb', ['import', ...args], { cwd: scratch({ 'in.csv': CSV }) });
    expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });

  test('progress is reported up to its end', async () => {
    const reports = [];
    await imported(CSV, { onProgress: (progress) => reports.push(progress) });
    const ended = reports.filter(({ done, total }) => done === total).map(({ task }) => task);
    expect(ended).toEqual(expect.arrayContaining(['Reading', 'Importing']));
  });
});

describe('qdb export', () => {
  const prepared = async (csv = CSV) => {
    const cwd = scratch({ 'in.csv': csv, 'old.csv': 'precious' });
    await importRecords(join(cwd, 'out'), join(cwd, 'in.csv'));
    return { cwd, exported: (...args) => run('qdb', ['export', 'out', ...args], { cwd }) };
  };

  test("gives back the table, or a query's part of it", async () => {
    const { exported } = await prepared();
    expect(exported().stdout).toBe(CSV);
    expect(exported('-harbour', '--ids', '--print', 'Title', '--bom').stdout).toBe('\ufeff_id,Title\n2,Quay\n');
  });

  test("takes the format from the file's name", async () => {
    const { exported, cwd } = await prepared();
    exported('--sort', '-YearMade', '--limit', '1', '-o', 'a.JSONL');
    expect(readFileSync(join(cwd, 'a.JSONL'), 'utf8')).toBe('{"_id":2,"Title":"Quay","YearMade":1901}\n');
  });

  test("a failure leaves the file as it was, and the relation's text is never the file", async () => {
    const { exported, cwd } = await prepared();
    expect(exported('Titel:x', '-o', 'old.csv').status).toBe(2);
    expect(readFileSync(join(cwd, 'old.csv'), 'utf8')).toBe('precious');
    expect(readdirSync(cwd).sort()).toEqual(['in.csv', 'old.csv', 'out']);
    expect(exported('-o', 'out/Stable').status).toBe(2);
  });

  test('text that a spreadsheet would run stays text, and comes back unchanged', async () => {
    const texts = ['=1+1', '+44 20', '-ish', '@home'];
    const { exported } = await prepared(`=Note,N\n${texts.map((text) => `${text},-5\n`).join('')}`);
    const { stdout } = exported();
    expect(stdout).toBe(`'=Note,N\n${texts.map((text) => `'${text},-5\n`).join('')}`);
    expect((await imported(stdout)).values.map(({ Note }) => Note)).toEqual(texts);
  });
});
