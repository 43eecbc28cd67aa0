import { expect, test } from 'vitest';
import { sample } from './support/samples.js';
import { run } from './support/scratch.js';

function found(folder, attribute, ...words) {
  const { status, stdout, stderr } = run('qdb', ['search', folder, ...words, '--format', 'json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout).map((record) => record[attribute]);
}

test('the flags answer words and pictures as one would expect', () => {
  const flags = sample('flags');
  expect(found(flags, 'Name', 'africa and not senegal and like(#48)', '--limit', '2')).toEqual(['Mali', 'Guinea']);
  expect(found(flags, 'Name', 'like(#2)', '--limit', '2')).toEqual(['Australia', 'New Zealand']);
  const halves = found(flags, 'Name', 'color(red 50%, white 50%)', '--limit', '8');
  expect(halves).toEqual(expect.arrayContaining(['Indonesia', 'Monaco', 'Poland', 'Singapore']));
  expect(found(flags, 'Name', 'like(#15)')).toHaveLength(20);
  expect(found(flags, 'Name', 'like(#15)', '--limit', 'all')).toEqual(expect.arrayContaining(found(flags, 'Name')));
});

test("Senegal's flag, which is Mali's with a star, is the nearest to it", () => {
  expect(found(sample('flags'), 'Name', 'africa and like(#48)', '--limit', '2')).toEqual(['Mali', 'Senegal']);
});

test('the library has nested groups, aliases and formats', () => {
  const library = sample('library');
  expect(found(library, 'Title', 'topic:sea year:1850..1860')).toEqual(['Moby-Dick']);
  const words = ['search', library, '#5', '--print', 'Published,Price', '--format', 'table'];
  expect(run('qdb', words).stdout).toMatch(/First published +Price\n5 +24 November 1859 +£\d+\.\d\d\n/);
});
