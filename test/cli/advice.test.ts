import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

const NAME = 'old maps';
const SCHEMA = '# Maps\nTitle  # as lettered\nSurvey ( Made alias When )\n';

function maps(...dates) {
  const records = dates.map((date, at) => `%0 V ${at + 1}\nTitle: Harbour\nSurvey:\n\tMade: ${date}\n`);
  const cwd = scratch({ [`${NAME}/Schema`]: SCHEMA, [`${NAME}/Stable`]: records.join('\n') });
  const qdb = (command, ...args) => run('qdb', [command, NAME, ...args], { cwd });
  /** Runs the command at the end of a message. */
  const obey = (message) => {
    const words = /: qdb (.*)\n$/.exec(message)[1].match(/'[^']*'|"[^"]*"|\S+/g);
    const args = words.map((word) => word.replace(/^['"]|['"]$/g, ''));
    expect(run('qdb', args, { cwd }).status).toBe(0);
  };
  return { cwd, qdb, obey, schema: () => readFileSync(join(cwd, NAME, 'Schema'), 'utf8') };
}

test('the command in the warning of a range over text makes the answer right, and keeps the comments', () => {
  const { qdb, obey, schema } = maps('1890-07-01', '1960-07-01', 'see back');
  const before = qdb('search', 'When<1930', '--format', 'numbers');
  expect(before).toMatchObject({ status: 0, stdout: '1 2\n' });
  obey(before.stderr);
  expect(schema()).toBe(SCHEMA.replace('Made', 'Made type date'));
  const after = qdb('search', 'When<1930', '--format', 'numbers');
  expect(after.stdout).toBe('1\n');
  expect(after.stderr).toContain('could not judge 1 value of Survey.Made, "see back"');
});

test('it also sets DateOrder where the days come first', () => {
  const { qdb, obey } = maps('25/12/1900', '03/04/1900');
  obey(qdb('search', 'Made<1900-04').stderr);
  expect(qdb('search', 'Made:1900-04', '--format', 'numbers').stdout).toBe('2\n');
});

test('set, delete, qs and SQL warn too, once a query', () => {
  const { cwd, qdb } = maps('1890', '1960');
  const told = ({ stderr }) => stderr.split('Survey.Made is text').length - 1;
  expect(told(qdb('set', 'Made<1930', 'Title=Quay'))).toBe(1);
  expect(told(run('qs', [NAME], { cwd, input: 'Made<1930\nMade<1930\n' }))).toBe(2);
  expect(told(qdb('sql', '-e', `SELECT matches('${NAME}', value, 'Made<1930') FROM json_each('[1,2]')`))).toBe(1);
  expect(told(qdb('delete', 'Made<1930'))).toBe(1);
});

test('a suggestion goes to standard error', () => {
  expect(maps('1890').qdb('search', 'harbor', '--count')).toMatchObject({
    stdout: '0\n',
    stderr: 'Nothing matches "harbor". Did you mean "harbour"?\n',
  });
});

test('schemamod replaces a type or a setting that is there, and refuses what is none', () => {
  const { qdb, schema } = maps('1890');
  qdb('schemamod', '--type', 'Made=integer', '--setting', 'Language=french');
  qdb('schemamod', '--type', 'Made=date', '--setting', 'language=english');
  const changed = '# Maps\nLanguage = "english"\nTitle  # as lettered\nSurvey ( Made type date alias When )\n';
  expect(schema()).toBe(changed);
  expect(qdb('schemamod', '--type', 'Survey=date').stderr).toContain('Survey is a group');
  expect(qdb('schemamod', '--type', 'Made=date unique').stderr).toContain('is no type');
  expect(qdb('schemamod', '--setting', 'Langage=english').stderr).toContain('Did you mean "Language"?');
  expect(schema()).toBe(changed);
});

test('an import suggests the language of its text', () => {
  const { cwd, obey } = maps();
  const input = 'Titel,Ort\nHaus mit Garten,Bonn\nHäuser und Bäume,Ulm\n';
  obey(run('qdb', ['import', 'bilder'], { cwd, input }).stdout);
  expect(run('qdb', ['search', 'bilder', 'Haus', '--count'], { cwd }).stdout).toBe('2\n');
});

test('one name does not make an import suggest its language', () => {
  const input = 'Title,Maker\nQuay,Di Pike\nMill,Bo Lind\n';
  expect(run('qdb', ['import', 'prints'], { cwd: scratch(), input }).stdout).toContain('Language=english');
});
