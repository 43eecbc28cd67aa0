import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

test.each(['--with Born,Died', '--with Born --with Died'])('qdb extract moves each attribute of %s', (flags) => {
  const cwd = scratch({
    'works/Schema': 'Title\nMaker\nBorn\nDied\n',
    'works/Stable': 'Title: Quay\nMaker: Ann Vale\nBorn: 1801\nDied: 1870\n',
  });
  run('qdb', ['extract', 'works', 'Maker', '--into', 'people', ...flags.split(' ')], { cwd });
  expect(run('qdb', ['export', 'people'], { cwd }).stdout).toMatch(
    /^Code,Name,Born,Died\s+ann-vale,Ann Vale,1801,1870\s+$/,
  );
});
