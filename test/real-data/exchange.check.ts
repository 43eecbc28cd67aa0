import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sample } from '../support/samples.js';
import { root, run, scratch } from '../support/scratch.js';

const data = (...path) => join(root, '../shared/data', ...path);
const peer = (program, args, input = undefined) =>
  execFileSync(program, args, { input, encoding: 'utf8', maxBuffer: 1 << 28 });

function qdb(...args) {
  const { status, stdout, stderr } = run('qdb', args);
  expect(status, stderr).toBe(0);
  return stdout;
}

function imported(source) {
  const relation = join(scratch(), 'relation');
  qdb('import', relation, source);
  return relation;
}

/** The rows of a CSV as SQLite reads them, trimmed as values are. */
function rowsOf(csv) {
  const file = join(scratch(), 'table.csv');
  writeFileSync(file, csv);
  const rows = JSON.parse(peer('sqlite3', ['-json', ':memory:', `.import --csv "${file}" t`, 'select * from t']));
  const plain = (cell) => cell.replace(/\r\n?/g, '\n').trim();
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(([heading, cell]) => [heading, plain(cell)])));
}

const exportedRows = (relation) => rowsOf(qdb('export', relation).replace(/(^|[,"])'(?=[-=+@])/gm, '$1'));

/** Only the first few, since a diff of two whole catalogs takes minutes to print. */
function expectSameRows(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  const differing = expected
    .flatMap((row, at) => (JSON.stringify(row) === JSON.stringify(actual[at]) ? [] : at))
    .slice(0, 3);
  expect(differing.map((at) => Object.entries(actual[at]))).toEqual(
    differing.map((at) => Object.entries(expected[at])),
  );
}

test.each(readdirSync(data('csv-spectrum/csvs')))('csv-spectrum: %s gives its JSON', (name) => {
  const expected = JSON.parse(
    readFileSync(data('csv-spectrum/json', name.replace('.csv', '.json')), 'utf8').replaceAll('\\r\\n', '\\n'),
  );
  const records = JSON.parse(qdb('export', imported(data('csv-spectrum/csvs', name)), '--format', 'json'));
  expect(
    records.map((record) => Object.fromEntries(Object.keys(expected[0]).map((key) => [key, `${record[key] ?? ''}`]))),
  ).toEqual(expected);
});

test("without flags, Tate's dates get their type, and its titles, credits and accession numbers do not", () => {
  const relation = imported(data('tate/artworks.csv.gz'));
  const typed = [...readFileSync(join(relation, 'Schema'), 'utf8').matchAll(/^(\w+) type date/gm)].map(
    ([, name]) => name,
  );
  expect(typed).toEqual(['DateText']);
});

describe('every cell comes back out', () => {
  test.each(['artists.csv', 'artworks.csv.gz'])('of tate/%s', (name) => {
    const bytes = readFileSync(data('tate', name));
    expectSameRows(
      exportedRows(imported(data('tate', name))),
      rowsOf(name.endsWith('.gz') ? gunzipSync(bytes) : bytes),
    );
  });

  test('of met/catalog.csv, whose pictures are found from the relation', () => {
    const relation = imported(data('met/catalog.csv'));
    const from = (folder) => (row) => ({ ...row, file: resolve(folder, row.file) });
    expect(readFileSync(join(relation, 'Schema'), 'utf8')).toMatch(/^file type image$/m);
    expectSameRows(
      exportedRows(relation).map(from(relation)),
      rowsOf(readFileSync(data('met/catalog.csv'))).map(from(data('met'))),
    );
  });

  test('of the rec file, as recutils reads both', () => {
    const written = qdb('export', imported(data('rec/Monster.rec')), '--format', 'rec');
    const fields = (records) =>
      records
        .trim()
        .split('\n\n')
        .map((record) =>
          record
            .split('\n')
            .filter((line) => !/^RecordType:|^\w+: *$/.test(line))
            .sort(),
        );
    for (const kind of ['Monster', 'NPC', 'PC']) {
      expect(fields(peer('recsel', ['-e', `RecordType = '${kind}'`], written))).toEqual(
        fields(peer('recsel', ['-t', kind, data('rec/Monster.rec')])),
      );
    }
  });
});

test('Tate with its groups and repeats is unchanged by a trip through a table', () => {
  const relation = scratch({
    Schema: readFileSync(data('tate/Schema')),
    Stable: gunzipSync(readFileSync(data('tate/Stable.gz'))),
  });
  const [file, copy] = [join(scratch(), 'tate.csv'), join(scratch(), 'copy')];
  qdb('export', relation, '--ids', '-o', file);
  qdb('import', copy, file, '--schema', data('tate/Schema'));
  const lines = (path) =>
    qdb('export', path, '--format', 'jsonl')
      .split('\n')
      .map((line) => ({ line }));
  expectSameRows(lines(copy), lines(relation));
});

test('photographs give what their cameras and editors wrote', () => {
  const records = JSON.parse(qdb('export', imported(data('formats')), '--format', 'json'));
  const of = (name) => records.find(({ Image }) => Image.endsWith(name));
  expect(of('Canon_40D.jpg').Date).toBe('2008-05-30 15:56:01');
  expect(of('IMG_5195.HEIC').Date).toBe('2021-04-11 15:47:53');
  expect(of('BlueSquare.jpg')).toMatchObject({
    Title: 'Blue Square Test File - .jpg',
    Keywords: expect.arrayContaining(['Photoshop']),
  });
  expect(of('Olympus_C8080WZ.jpg').Description).toBeUndefined();
});

describe('other programs read what is written', () => {
  const awkward = () =>
    scratch({
      Schema: 'Größe Notes Price type real',
      Stable: 'Größe: =1+1\nNotes: <a> & "b" C:\\\n+\n+ # 京都\nPrice: 12.50\n\nGröße: 007\nPrice: -3\n',
    });

  test('recutils checks the rec file, and finds values in groups and over lines', () => {
    const library = qdb('export', sample('library'), '--format', 'rec');
    peer('recfix', ['--check'], library);
    expect(peer('recsel', ['--count'], library)).toBe(qdb('search', sample('library'), '--count'));
    const written = qdb('export', awkward(), '--format', 'rec');
    expect(peer('recsel', ['-e', 'Price > 12', '-P', 'Grosse,Notes'], written)).toBe(
      '=1+1\n<a> & "b" C:\\ \n\n# 京都\n',
    );
  });

  test.each([
    ['awkward text', awkward],
    ['the Tate artists', () => imported(data('tate/artists.csv'))],
  ])('xlsx2csv reads the workbook of %s', (_, make) => {
    const [relation, file] = [make(), join(scratch(), 'out.xlsx')];
    qdb('export', relation, '-o', file);
    expectSameRows(rowsOf(peer('xlsx2csv', [file])), exportedRows(relation));
  });
});
