import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { paint } from '../pictures/gallery.js';
import { catalog, STABLE } from '../support/editing.js';
import { scratch, writeFiles } from '../support/scratch.js';

const places = (stdout) => stdout.match(/^\S+:\d+: \S+ \S+ \S+/gm);

test('check gives every mistake its file and line', () => {
  const { qdb } = catalog({ 'Additions/7': '%0 V 7\nCode: a\nTitel: x\n', 'Changes/1~': 'x' });
  const { status, stdout, stderr } = qdb('check');
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  expect(places(stdout)).toEqual([
    'art/Stable:18: Year must be',
    'art/Additions/7:1: Title is required',
    'art/Additions/7:2: Code must be',
    'art/Additions/7:3: Unknown attribute "Titel".',
    'art/Changes/1~:1: this file is',
  ]);
});

test('a taken number is a warning, and no mistake', () => {
  const { qdb } = catalog({ Stable: '%0 V 1\nTitle: a\n\n%0 V 1\nTitle: b\n\nTitle: c\n' });
  expect(qdb('check')).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/^art\/Stable:4: warning: the number 1 is taken, so this record goes by 2\..*\n$/),
  });
});

test.each([
  ['stable', 'Year: 1'],
  ['changes', 'Year: 2'],
])('stab refuses a clash until --prefer %s settles it', (prefer, line) => {
  const { qdb, folder, file } = catalog();
  qdb('set', '#3', 'Year=2');
  writeFiles(folder, { Stable: STABLE.replace('1850', '1') });
  expect(qdb('check').stdout).toMatch(/^art\/Stable:23: .*\nart\/Changes\/3:2: /m);
  expect(qdb('stab')).toMatchObject({ status: 1, stderr: expect.stringContaining('--prefer stable|changes') });
  expect(qdb('stab', '--prefer', prefer).status).toBe(0);
  expect(file('Stable')).toBe(STABLE.replace('Year: 1850', line));
});

const Schema = 'View ( Image type image Part type region * )*';
const pictures = async () => ({
  'old/a.png': await paint('red', [['blue', 0, 0, 50, 50]]),
  'old/mask.png': await paint('black', [['white', 0, 0, 50, 50]]),
});

test('check reports missing and unreadable pictures, masks and boxes at their lines', async () => {
  const lines = [
    ...['View:', '  Image: old/a.png', '  Part: ok old/mask.png', '  Part: lost no-mask.png', '  Part: out 900,0,5,5'],
    ...[
      'View:',
      '  Image: empty.png',
      '  Part: fine 0,0,5,5',
      'View:',
      '  Image: gone.png',
      'View:',
      '  Part: a 0,0,1,1',
    ],
  ];
  const { qdb } = catalog({ Schema, Stable: lines.join('\n'), 'empty.png': '', ...(await pictures()) });
  const { status, stdout, stderr } = qdb('check');
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  expect(places(stdout)).toEqual([
    'art/Stable:4: View.Part names a',
    'art/Stable:5: View.Part cannot be',
    'art/Stable:7: View.Image cannot be',
    'art/Stable:10: View.Image names a',
    'art/Stable:12: View.Part "a 0,0,1,1"',
  ]);
  expect(qdb('check').stdout).toBe(stdout);
});

test('--relink mends the paths of moved pictures and masks, and nothing else', async () => {
  const Stable = '%0 V 1\nView:\n  # front\n  Image: old/a.png\n  Part: sky old/mask.png\n';
  const { qdb, folder, text } = catalog({ Schema, Stable, ...(await pictures()) });
  expect(qdb('check').status).toBe(0);
  renameSync(join(folder, 'old'), join(folder, 'new'));
  expect(qdb('check', '--relink', '--dry-run').stderr).toContain('old/a.png -> new/a.png');
  expect(text()).toBe(Stable);
  expect(qdb('check', '--relink')).toMatchObject({ status: 0, stdout: '' });
  expect(text()).toBe(Stable.replaceAll('old/', 'new/'));

  const far = join(scratch(), 'far');
  mkdirSync(far);
  renameSync(join(folder, 'new/a.png'), join(far, 'renamed.png'));
  expect(qdb('check', '--relink')).toMatchObject({ status: 1, stderr: expect.stringContaining('--in FOLDER') });
  expect(qdb('check', '--relink', '--in', far).status).toBe(0);
  expect(text()).toContain('/far/renamed.png\n');
});
