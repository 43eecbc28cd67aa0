import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { QdbError } from '../../src/index.js';
import { FragileDisk, restore } from '../store/fragile-disk.js';
import { forEveryCall, intercepted, systemError, using } from '../store/support.js';
import { scratch } from '../support/scratch.js';
import { SCHEMA, STABLE } from './support.js';

const textsOf = async (relation) => (await relation.search()).map(({ text }) => text);

/** With a history of one operation. */
async function prepare() {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE });
  await using(folder, (relation) => relation.delete(2));
  return folder;
}

/** Each makes one operation. */
const ACTS = {
  'a small change': (relation) => relation.change(7, { Notes: 'Written' }),
  'a change with a file of its own': (relation) => relation.changeAll('*', [`Notes=${'word '.repeat(9000)}`]),
  'an undo': (relation) => relation.undo(),
  'a query after a hand edit': (relation) => {
    writeFileSync(join(relation.folder, 'Stable'), STABLE.replace('Storm', 'Calm'));
    return relation.count();
  },
};

/** The operation is in the history just if the change is in the text, and can be taken back. Gives it, if so. */
function expectInStep(folder, before, why) {
  const check = async (relation) => {
    const isMade = JSON.stringify(await textsOf(relation)) !== JSON.stringify(before);
    const log = await relation.log();
    expect(log.length, why).toBe(isMade ? 2 : 1);
    if (!isMade) return undefined;
    await relation.undo(2);
    expect(await textsOf(relation), why).toEqual(before);
    return log[0];
  };
  return using(folder, check, { onWarning: (warning) => expect(warning, why).not.toMatch(/history/) });
}

test.each(Object.keys(ACTS))('when any one call of %s fails, the history still matches the text', async (name) => {
  const before = await using(await prepare(), textsOf);
  await forEveryCall(async (isTurn) => {
    const folder = await prepare();
    let failed = '';
    const fileSystem = intercepted((number, call, [path]) => {
      if (!isTurn(path)) return;
      failed = `call ${number}: ${call} ${path}`;
      if (call === 'create') writeFileSync(path, 'torn');
      throw systemError('ENOSPC', call, path);
    });
    const error = await using(folder, ACTS[name], { fileSystem }).then(
      () => undefined,
      (error) => error,
    );
    if (error) expect(error, failed).toBeInstanceOf(QdbError);
    if (name.includes('query') && !failed.includes('/.qdb/')) expect(error, failed).toBeUndefined();
    const made = await expectInStep(folder, before, failed);
    if (!error) expect(made, failed).toBeDefined();
  });
});

test('a power cut at any call leaves a change with its own operation, or neither', async () => {
  const folder = await prepare();
  const before = await using(folder, textsOf);
  const disk = new FragileDisk(folder);
  const images = [];
  const fileSystem = intercepted((_, __, [path]) => {
    if (!/\/\.qdb(\/|$)|\/lock\./.test(path)) images.push(disk.image([]), disk.image(disk.unsynced));
  }, disk.files);
  await using(folder, ACTS['a change with a file of its own'], { fileSystem });
  let made: unknown;
  for (const [at, image] of [...images, disk.image([])].entries()) {
    const copy = scratch();
    restore(image, copy);
    made = await expectInStep(copy, before, `image ${at}`);
    if (made) expect(made, `image ${at}`).toMatchObject({ command: 'library' });
  }
  expect(made).toBeDefined();
});
