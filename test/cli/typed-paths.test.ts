import { expect, test } from 'vitest';
import { catalog } from '../support/editing.js';
import { writeFiles } from '../support/scratch.js';

test('a path from the current folder is stored from the relation, and one that leads nowhere gets a warning', () => {
  const { cwd, qdb, start, text } = catalog({
    Schema: 'Image type image *\nPart type region\n',
    Stable: '',
    'own.jpg': '',
  });
  writeFiles(cwd, { 'a.jpg': '', 'in/b.jpg': '', 'mask.png': '' });
  expect(qdb('add', 'Image=a.jpg', 'Image=own.jpg', 'Part=sky mask.png').stderr).not.toMatch(/names/);
  qdb('set', '#1', 'Image+=in/b.jpg', 'Image-=a.jpg');
  expect(text('#1')).toBe('%0 V 1\nImage: own.jpg\nImage: ../in/b.jpg\nPart: sky ../mask.png\n');
  const { stderr } = start('qdb', ['add', 'art'], { input: 'Image: a.jpg\nImage: gone.jpg\n' });
  expect(stderr).toMatch(/Image names "gone.jpg", which is neither in art nor here/);
  expect(text('#2')).toBe('%0 V 2\nImage: ../a.jpg\nImage: gone.jpg\n');
});
