import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { visibleFiles } from '../store/support.js';
import { catalog } from '../support/editing.js';
import { writeFiles } from '../support/scratch.js';

test.skipIf(process.platform === 'win32')("no output goes over a relation's own files, by whatever name", () => {
  const { cwd, folder, start } = catalog({ 'Changes/3': '%0 V 3\nTitle: Gale\n', 'uploads/a.png': 'picture' });
  writeFiles(cwd, { 'other/Schema': 'Title\nImage type image\n', 'other/Stable': 'Title: Other\n' });
  symlinkSync('art', join(cwd, 'link'));
  symlinkSync('art/Changes', join(cwd, 'waiting'));
  symlinkSync('art/Additions/9', join(cwd, 'dangling.csv'));
  symlinkSync('art/Stable', join(cwd, 'sheet.png'));
  const before = visibleFiles(folder);
  for (const args of [
    ['export', 'link', '-o', 'art/Stable'],
    ['export', 'other', '-o', 'link/stable'],
    ['export', 'art', '-o', 'dangling.csv'],
    ['export', 'art', '-o', 'waiting/../Searches'],
    ['export', 'art', '-o', 'art/.qdb-history/x.csv'],
    ['report', 'art', '--template', 'list', '-o', 'art/Changes/3'],
    ['report', 'art', '--template', 'list', '--each', '-o', 'waiting'],
    ['search', 'other', '--sheet', 'sheet.png'],
    ['search', 'other', '--sheet', 'art/uploads/a.png'],
  ]) {
    expect(start('qdb', args).stderr, args.join(' ')).toMatch(/own (files|text).*Name another file/);
  }
  expect(visibleFiles(folder)).toEqual(before);
  expect(start('qdb', ['export', 'art', '-o', 'art/all.csv']).status).toBe(0);
  expect(existsSync(join(folder, 'all.csv'))).toBe(true);
});
