import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

test('the starter Schema is an empty relation that takes the record in its own comments', () => {
  const cwd = scratch();
  expect(run('newdb', ['art'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  expect(run('qdb', ['search', 'art', '--count'], { cwd })).toEqual({ status: 0, stdout: '0\n', stderr: '' });
  const example = readFileSync(join(cwd, 'art/Schema'), 'utf8').match(/(?<=^# {3})\w+: .*\n/gm);
  writeFileSync(join(cwd, 'art/Stable'), example.join(''));
  expect(run('qdb', ['search', 'art', 'boats Date:1839', '--count'], { cwd })).toEqual({
    status: 0,
    stdout: '1\n',
    stderr: '',
  });
});

test('--schema is read from a file however it was saved, or from standard input', () => {
  const text = '# größe\nName Phone*\n';
  const cwd = scratch({ wide: Buffer.from(`\ufeff${text}`, 'utf16le') });
  run('qnewdb', ['a', '--schema', 'wide'], { cwd });
  run('qdb', ['new', 'b', '--schema', '-'], { cwd, input: text });
  expect(['a', 'b'].map((name) => readFileSync(join(cwd, name, 'Schema'), 'utf8'))).toEqual([text, text]);
});

test('a broken Schema is shown at its place, and nothing is created', () => {
  const cwd = scratch({ 'my.schema': 'Name\nYear type intger\n' });
  const refused = run('qdb', ['new', 'a', '--schema', 'my.schema'], { cwd });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/^my\.schema:2:11: .*\^/s) });
  expect(existsSync(join(cwd, 'a'))).toBe(false);
});

test('an existing relation is left alone', () => {
  const cwd = scratch({ 'a/Schema': 'Mine' });
  expect(run('qdb', ['new', 'a'], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('already') });
  expect(readFileSync(join(cwd, 'a/Schema'), 'utf8')).toBe('Mine');
});
